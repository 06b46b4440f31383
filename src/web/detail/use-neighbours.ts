import { useEffect, useRef } from 'preact/hooks';
import type { Hit } from '../../browse/answers.js';
import { thumbnailUrl } from '../api/request.js';
import { kindOf } from '../format/files.js';
import { hitAt, indexOf } from '../results/hit-list.js';
import type { Search } from '../results/use-search.js';
import { useStore } from '../state/store.js';

/** So that the open picture is made first. */
const PRELOAD_DELAY_MS = 600;

interface Neighbours {
  /** Absent, as is `own`, for a file that is not among the hits that are held. */
  index?: number;
  own?: Hit;
  previous?: Hit;
  next?: Hit;
}

/** Where the open file stands among the hits. The cursor follows it there. */
export function useNeighbours({ list, cursor }: Search, id: number): Neighbours {
  const hits = useStore(list);
  const index = indexOf(hits, id);
  // An edit may take the file out of the hits. Its place is then that of the next one.
  const last = useRef<{ id: number; index: number }>(undefined);
  if (index !== undefined) last.current = { id, index };
  const place = last.current?.id === id ? last.current.index : undefined;
  const near = (step: number): Hit | undefined =>
    place === undefined ? undefined : hitAt(hits, place + step);
  const [previous, next] = [near(-1), near(index === undefined ? 0 : 1)];

  useEffect(() => {
    if (index === undefined) return;
    cursor.set(index);
    if (!previous || !next) list.want(index - 1, index + 1);
  }, [index]);

  const nextPicture = next && kindOf(next.record) === 'image' && thumbnailUrl(next.record, 1600);
  useEffect(() => {
    if (!nextPicture) return undefined;
    const timer = setTimeout(() => (new Image().src = nextPicture), PRELOAD_DELAY_MS);
    return () => clearTimeout(timer);
  }, [nextPicture]);

  return { index, own: index === undefined ? undefined : near(0), previous, next };
}
