import { status } from '../api/connection.js';
import { contentUrl } from '../api/request.js';
import { useExists } from '../api/use-exists.js';

/** False for a file of another host, which this server cannot send. Undefined until that is known. */
export function useIsLocal(id: number): boolean | undefined {
  const isRemote = status.value?.remote;
  const exists = useExists(isRemote ? contentUrl(id) : undefined);
  return isRemote ? exists : true;
}
