import { edit, rate } from '../edit/actions.js';
import type { Target } from '../edit/editing.js';
import { targetIn } from '../edit/target.js';
import { undo } from '../edit/writes.js';
import { focusResults } from '../results/focus.js';
import type { Search } from '../results/use-search.js';
import { showsHits } from '../state/address.js';
import type { View } from '../state/address.js';
import { address, go } from '../state/navigation.js';
import { notice } from '../state/notice.js';
import { selection } from '../state/selected.js';
import { ALL, NONE } from '../state/selection.js';
import { useKeys } from '../widgets/use-keys.js';
import type { Keys } from '../widgets/use-keys.js';

function editKeys(search: Search): Keys {
  const forTarget = (act: (target: Target) => void) => (event: KeyboardEvent) => {
    if (event.repeat) return;
    const target = targetIn(search);
    if (target) act(target);
    else notice.set({ text: 'Select or open a file first.' });
  };
  const ratings = [0, 1, 2, 3, 4, 5].map(
    (stars) => [stars, forTarget((target) => rate(target, stars))] as const,
  );
  const undoOnce = ({ repeat }: KeyboardEvent): unknown => repeat || undo();
  return {
    ...Object.fromEntries(ratings),
    x: forTarget((target) => rate(target, -1)),
    t: forTarget((target) => edit(target, 'addTags')),
    e: forTarget((target) => edit(target, 'title')),
    d: forTarget((target) => edit(target, 'date')),
    u: undoOnce,
    'Mod+z': undoOnce,
  };
}

/** The keyboard goes on in the new view if it was in the one that is replaced. */
function showView(view: View): void {
  const focused = document.activeElement;
  go({ view });
  queueMicrotask(() => focused?.isConnected || focusResults());
}

/** The keys of the whole page. keys-help.tsx and docs/web.md list them. */
export function useShortcuts(search: Search, canEdit: boolean, onHelp: () => void): void {
  const { file, view } = address.value;
  const browseKeys: Keys = {
    '/': () => document.querySelector<HTMLInputElement>('#search')?.focus(),
    g: () => showView('grid'),
    l: () => showView('list'),
    m: () => showView('map'),
    Escape: () => selection.set(NONE),
    ...(canEdit && showsHits(view) && { 'Mod+a': () => selection.set(ALL) }),
  };
  useKeys({ '?': onHelp, ...(!file && browseKeys), ...(canEdit && editKeys(search)) });
}
