import type { ComponentType, VNode } from 'preact';
import { useEffect, useLayoutEffect, useMemo, useRef } from 'preact/hooks';
import type { Hit } from '../../browse/answers.js';
import { openFile } from '../state/navigation.js';
import { selection } from '../state/selected.js';
import { countOf, isSelected, toggled } from '../state/selection.js';
import { useStore } from '../state/store.js';
import { Icon } from '../widgets/icon.js';
import { handleKey } from '../widgets/use-keys.js';
import { hitAt } from './hit-list.js';
import { heightOf, indexAt, topOf } from './layout.js';
import type { Layout } from './layout.js';
import { scrollHeightFor } from './scroll-scale.js';
import { selectRange } from './select-hits.js';
import { useScroll } from './use-scroll.js';
import type { Search } from './use-search.js';
import { useSize } from './use-size.js';
import { useSteadyPlace } from './use-steady-place.js';

/** Drawn above and below the screen. */
const SPARE_PIXELS = 300;
/** While the scroll bar is dragged, nothing is asked for. */
const FETCH_DELAY_MS = 40;

interface Props {
  search: Search;
  class: string;
  layoutFor: (width: number) => Layout;
  Item: ComponentType<{ hit: Hit }>;
  canSelect: boolean;
}

/** Each step of scrolling redraws the box, which need not redraw what is in it. */
function Content({ Item, hit }: Pick<Props, 'Item'> & { hit: Hit }): VNode {
  return useMemo(() => <Item hit={hit} />, [Item, hit]);
}

/**
 * Draws only the hits near the screen. It is a flat list box also where it looks like a grid: were
 * the hits in rows, one new file would move each row's last hit to another parent, and redraw it.
 */
export function HitBox({ search, class: name, layoutFor, Item, canSelect }: Props): VNode {
  const { list, cursor } = search;
  const box = useRef<HTMLDivElement>(null);
  const hits = useStore(list);
  const selected = useStore(selection);
  const total = hits.total ?? 0;
  const current = useStore(cursor);
  const size = useSize(box);
  const layout = useMemo(() => layoutFor(size.width), [layoutFor, size.width]);
  const scroll = useScroll(box, heightOf(layout, total));
  const { offset } = scroll;
  useSteadyPlace(search, hits, layout, scroll);

  const first = indexAt(layout, offset - SPARE_PIXELS);
  const end = Math.min(
    total,
    indexAt(layout, offset + size.height + SPARE_PIXELS) + layout.columns,
  );
  useEffect(() => {
    const timer = setTimeout(() => list.want(first, end - 1), FETCH_DELAY_MS);
    return () => clearTimeout(timer);
  }, [list, first, end]);

  function reveal(index: number): void {
    const top = topOf(layout, index);
    const lowest = top + layout.rowHeight - size.height;
    if (offset > top || offset < lowest) scroll.scrollTo(offset > top ? top : lowest);
  }
  // The detail view moves the cursor too, and the list follows behind it.
  useLayoutEffect(() => {
    if (box.current?.closest('[inert]') && size.height > 0) reveal(current);
  }, [current]);

  function toggle(index: number): void {
    const hit = hitAt(hits, index);
    if (hit && canSelect) selection.set(toggled(selection.value, hit.record));
  }

  function open(index: number): void {
    const hit = hitAt(hits, index);
    if (hit) openFile(hit.record.id, hit);
  }

  const isSelecting = countOf(selected, total) > 0;
  function onClick(event: MouseEvent, index: number): void {
    const isOnCheck = (event.target as Element).closest('.check');
    const from = isSelecting ? cursor.value : index;
    cursor.set(index);
    if (event.shiftKey && canSelect) {
      void selectRange(list, from, index);
    } else if (canSelect && (isOnCheck || isSelecting || event.ctrlKey || event.metaKey)) {
      toggle(index);
    } else open(index);
  }

  const moveBy = (step: number) => (event: KeyboardEvent) => {
    // After a scroll with the mouse, the keys go on from what is on the screen.
    const isInSight = Math.abs(topOf(layout, cursor.value) - offset) < 2 * size.height;
    const from = isInSight ? cursor.value : indexAt(layout, offset + layout.rowHeight / 2);
    const index = Math.max(0, Math.min(from + step, total - 1));
    if (event.shiftKey && canSelect) void selectRange(list, from, index);
    cursor.set(index);
    reveal(index);
  };
  const screenful = Math.max(layout.columns, indexAt(layout, size.height));
  const keys = {
    ArrowLeft: moveBy(-1),
    ArrowRight: moveBy(1),
    ArrowUp: moveBy(-layout.columns),
    ArrowDown: moveBy(layout.columns),
    PageUp: moveBy(-screenful),
    PageDown: moveBy(screenful),
    Home: moveBy(-total),
    End: moveBy(total),
    Enter: () => open(cursor.value),
    ' ': () => toggle(cursor.value),
  };

  const drawn = new Set<number>();
  function option(index: number): VNode {
    const hit = hitAt(hits, index);
    // Between two answers a file may have moved from one block into the next.
    const key = hit && !drawn.has(hit.record.id) ? hit.record.id : `at ${index}`;
    if (hit) drawn.add(hit.record.id);
    const style = {
      top: `${topOf(layout, index) - scroll.shift}px`,
      left: `${layout.margin + (index % layout.columns) * layout.columnWidth}px`,
      width: `${layout.columnWidth}px`,
      height: `${layout.rowHeight}px`,
    };
    return (
      <div
        key={key}
        id={`hit-${index}`}
        role="option"
        class={index === current ? 'hit current' : 'hit'}
        style={style}
        aria-label={hit ? undefined : 'Loading'}
        aria-selected={canSelect ? hit && isSelected(selected, hit.record.id) : undefined}
        aria-posinset={index + 1}
        aria-setsize={total}
        onClick={(event) => onClick(event, index)}
      >
        {hit ? <Content Item={Item} hit={hit} /> : <span class="placeholder" />}
        {hit && canSelect && (
          <span class="check">
            <Icon name="check" />
          </span>
        )}
      </div>
    );
  }

  return (
    <div
      ref={box}
      id="hits"
      class={`hits ${name} ${isSelecting ? 'selecting' : ''}`}
      role="listbox"
      tabIndex={0}
      aria-label="Files"
      aria-multiselectable={canSelect}
      aria-activedescendant={current >= first && current < end ? `hit-${current}` : undefined}
      onScroll={scroll.onScroll}
      onKeyDown={(event) => handleKey(event, keys)}
    >
      <div class="hits-length" style={{ height: `${scrollHeightFor(heightOf(layout, total))}px` }}>
        {size.width > 0 && Array.from({ length: end - first }, (_, at) => option(first + at))}
      </div>
    </div>
  );
}
