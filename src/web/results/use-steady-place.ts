import { useLayoutEffect, useRef } from 'preact/hooks';
import { hitAt, indexOf } from './hit-list.js';
import type { Hits } from './hit-list.js';
import { indexAt, topOf } from './layout.js';
import type { Layout } from './layout.js';
import type { Scroll } from './use-scroll.js';
import type { Search } from './use-search.js';

/** The first hit on the screen for each search of this visit, so that Back returns to it. */
const places = new Map<string, number>();

/** How many hits from the top of the screen are tried, in case the first ones are gone. */
const ANCHORS = 12;

function movedIndex(index: number, before: Hits, after: Hits): number {
  for (let step = 0; step < ANCHORS; step++) {
    const id = hitAt(before, index + step)?.record.id;
    if (id === undefined) break;
    const found = indexOf(after, id);
    if (found !== undefined) return step > 0 ? Math.max(0, found - step) : found;
  }
  return index;
}

/** Keeps the same files on the screen and under the cursor when others come or go, or the width changes. */
export function useSteadyPlace(search: Search, hits: Hits, layout: Layout, scroll: Scroll): void {
  const last = useRef<{ hits: Hits; layout: Layout }>(undefined);
  // It stays the same hit while that is in the top row. Each row's first would creep up the list.
  const anchor = useRef(0);
  const key = `${search.sort} ${search.q}`;
  useLayoutEffect(() => {
    if (layout.columnWidth <= 1) return;
    const before = last.current;
    let { offset } = scroll;
    if (!before) {
      offset = topOf(layout, places.get(key) ?? 0);
    } else if (before.hits !== hits || before.layout !== layout) {
      const first = indexAt(before.layout, offset);
      const within = (offset - topOf(before.layout, first)) / before.layout.rowHeight;
      const isInTopRow = topOf(before.layout, anchor.current) === topOf(before.layout, first);
      // At the very top, new files are what the user wants to see.
      anchor.current =
        offset > 0 ? movedIndex(isInTopRow ? anchor.current : first, before.hits, hits) : 0;
      offset = topOf(layout, anchor.current) + within * layout.rowHeight;
      search.cursor.set(movedIndex(search.cursor.value, before.hits, hits));
    }
    search.cursor.set(Math.min(search.cursor.value, (hits.total ?? 1) - 1));
    if (Math.abs(offset - scroll.offset) >= 1) scroll.scrollTo(offset);
    last.current = { hits, layout };
    places.set(key, indexAt(layout, offset + layout.rowHeight / 2));
  });
}
