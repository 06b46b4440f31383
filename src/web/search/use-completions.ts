import { useEffect, useState } from 'preact/hooks';
import type { Completions } from '../../browse/answers.js';
import { ask, route } from '../api/request.js';

const TYPING_PAUSE_MS = 80;

interface Offer {
  items: Completions['items'];
  /** The query with this item in it, and the place of the caret after it. */
  apply: (index: number) => { text: string; at: number; isWhole: boolean };
}

export function useCompletions(q: string, at: number | undefined): Offer {
  // The answer stays with its own query, as its span means nothing in a later one.
  const [last, setLast] = useState<Completions & { q: string }>();
  useEffect(() => {
    if (at === undefined) return setLast(undefined);
    const controller = new AbortController();
    const { signal } = controller;
    const timer = setTimeout(() => {
      ask<Completions>(route('complete', { q, at }), { signal }).then(
        (answer) => setLast({ ...answer, q }),
        () => signal.aborted || setLast(undefined),
      );
    }, TYPING_PAUSE_MS);
    return () => {
      clearTimeout(timer);
      controller.abort();
    };
  }, [q, at]);
  return {
    items: at === undefined ? [] : (last?.items ?? []),
    apply(index) {
      const head = `${last?.q.slice(0, last.start)}${last?.items[index]?.text}`;
      const text = head + last?.q.slice(last.end);
      return { text, at: head.length, isWhole: !/[:=<>/]"?$/.test(head) };
    },
  };
}
