import type { VNode } from 'preact';
import { formatCount } from '../format/values.js';
import { focusResults } from '../results/focus.js';
import type { Search } from '../results/use-search.js';
import { selection } from '../state/selected.js';
import { ALL, NONE } from '../state/selection.js';
import { Icon, IconButton } from '../widgets/icon.js';
import { StarButtons } from '../widgets/stars.js';
import { edit, rate } from './actions.js';
import type { Target } from './editing.js';
import { targetIn } from './target.js';

interface Props {
  search: Search;
  count: number;
  /** Absent in a view that does not show all matches. */
  total?: number;
}

export function SelectionBar({ search, count, total }: Props): VNode {
  function withTarget(act: (target: Target) => void): void {
    const target = targetIn(search);
    if (target) act(target);
  }
  function clear(): void {
    selection.set(NONE);
    focusResults();
  }
  return (
    <div class="toolbar selection-bar" role="group" aria-label="Selection">
      <IconButton icon="close" label="Select none" onClick={clear} />
      <strong>{formatCount(count)} selected</strong>
      {total !== undefined && count < total && (
        <button type="button" class="text-button" onClick={() => selection.set(ALL)}>
          Select all {formatCount(total)}
        </button>
      )}
      <span class="spacer" />
      <StarButtons onRate={(stars) => withTarget((target) => rate(target, stars))} />
      <button type="button" class="button primary" onClick={() => withTarget(edit)}>
        <Icon name="tag" />
        Edit
      </button>
    </div>
  );
}
