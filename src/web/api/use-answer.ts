import { useEffect, useState } from 'preact/hooks';
import type { ChangeEvent } from '../../http/messages.js';
import { lastChange } from './connection.js';
import { paced } from './paced.js';
import { ask, asRequestError } from './request.js';
import type { RequestError } from './request.js';

export interface Asked<Answer> {
  /** While `isLoading`, that of the URL before, so that nothing flickers. */
  answer?: Answer;
  fault?: RequestError;
  isLoading: boolean;
}

/** Asks for a URL, and again after each change of the index that `isAffected` accepts. */
export function useAnswer<Answer>(
  url: string | undefined,
  isAffected: (change: ChangeEvent) => boolean = () => true,
): Asked<Answer> {
  const [last, setLast] = useState<{ url?: string; answer?: Answer; fault?: RequestError }>({});
  useEffect(() => {
    if (url === undefined) return setLast({});
    const controller = new AbortController();
    const { signal } = controller;
    const load = paced(async () => {
      try {
        setLast({ url, answer: await ask<Answer>(url, { signal }) });
      } catch (error) {
        if (signal.aborted) return;
        const fault = asRequestError(error);
        setLast((old) => (old.url === url && !fault.status ? old : { url, fault }));
      }
    }, signal);
    load();
    const unsubscribe = lastChange.subscribe((change) => isAffected(change) && load());
    return () => {
      controller.abort();
      unsubscribe();
    };
  }, [url]);
  const isLoading = last.url !== url;
  return { answer: last.answer, fault: isLoading ? undefined : last.fault, isLoading };
}
