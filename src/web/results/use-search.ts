import { useLayoutEffect, useMemo, useRef } from 'preact/hooks';
import type { Page } from '../../browse/answers.js';
import { lastChange } from '../api/connection.js';
import { paced } from '../api/paced.js';
import { ask, route } from '../api/request.js';
import { Store, useStore } from '../state/store.js';
import { HitList } from './hit-list.js';

export interface Search {
  q: string;
  sort?: string;
  list: HitList;
  /** The place of the hit that the keyboard is on. */
  cursor: Store<number>;
}

function start(q: string, sort?: string): Search {
  const list = new HitList((offset, limit, signal) =>
    ask<Page>(route('search', { q, sort, offset, limit }), { signal }),
  );
  list.want(0, 0);
  return { q, sort, list, cursor: new Store(0) };
}

/** Keeps a search current. Until a new one has its first answer, it gives the one before. */
export function useSearch(q: string, sort?: string): { shown: Search; isLoading: boolean } {
  const search = useMemo(() => start(q, sort), [q, sort]);
  const { list } = search;
  // The first request is on its way, so a later effect could miss a change that its answer lacks.
  useLayoutEffect(() => {
    const unsubscribe = lastChange.subscribe(paced(() => list.refresh(), list.signal));
    return () => {
      unsubscribe();
      list.close();
    };
  }, [list]);
  const { total, fault } = useStore(list);
  const isLoading = total === undefined && !fault;
  const shown = useRef(search);
  if (!isLoading) shown.current = search;
  return { shown: shown.current, isLoading };
}
