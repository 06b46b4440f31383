import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { status } from '../api/connection.js';
import { contentUrl, request } from '../api/request.js';

interface Props {
  id: number;
  class: string;
  children: ComponentChildren;
}

/** Nothing for a file of another host, which this server cannot send. */
export function DownloadLink({ id, ...rest }: Props): VNode | null {
  const isRemote = status.value?.remote;
  const [local, setLocal] = useState<number>();
  useEffect(() => {
    if (!isRemote) return;
    request(contentUrl(id), { method: 'HEAD' }).then(
      () => setLocal(id),
      () => setLocal(undefined),
    );
  }, [id]);
  if (isRemote && local !== id) return null;
  return <a href={contentUrl(id, { download: 1 })} download title="Download" {...rest} />;
}
