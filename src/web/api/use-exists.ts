import { useEffect, useState } from 'preact/hooks';
import { asRequestError, request } from './request.js';

/** Whether the server has something at this URL. Undefined until it has told. */
export function useExists(url: string | undefined): boolean | undefined {
  const [last, setLast] = useState<{ url: string; exists: boolean }>();
  useEffect(() => {
    if (url === undefined) return undefined;
    const controller = new AbortController();
    const { signal } = controller;
    request(url, { method: 'HEAD', signal }).then(
      () => setLast({ url, exists: true }),
      (error: unknown) => asRequestError(error).status === 404 && setLast({ url, exists: false }),
    );
    return () => controller.abort();
  }, [url]);
  return last?.url === url ? last?.exists : undefined;
}
