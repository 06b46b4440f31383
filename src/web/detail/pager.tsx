import type { VNode } from 'preact';
import { adjust } from '../state/navigation.js';
import { IconButton } from '../widgets/icon.js';
import { useKeys } from '../widgets/use-keys.js';

/** `pages` is absent where the file does not tell. */
export function Pager({ page, pages }: { page: number; pages?: number }): VNode {
  const turnTo = (wanted: number): void =>
    adjust({ page: Math.max(1, Math.min(Math.round(wanted) || 1, pages ?? Infinity)) });
  const [back, on] = [(): void => turnTo(page - 1), (): void => turnTo(page + 1)];
  useKeys({ PageUp: back, PageDown: on });
  return (
    <span class="pager">
      <IconButton icon="up" label="Previous page" disabled={page <= 1} onClick={back} />
      <input
        type="number"
        aria-label="Page"
        min={1}
        max={pages}
        value={page}
        onChange={({ currentTarget }) => turnTo(currentTarget.valueAsNumber)}
      />
      {pages && <span class="quiet">of {pages}</span>}
      <IconButton icon="down" label="Next page" disabled={page === pages} onClick={on} />
    </span>
  );
}
