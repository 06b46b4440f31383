import { hitAt } from '../results/hit-list.js';
import type { Search } from '../results/use-search.js';
import { address } from '../state/navigation.js';
import { selection } from '../state/selected.js';
import { countOf } from '../state/selection.js';
import type { Target } from './editing.js';

/** What an edit is for now: the open file, else the selection, else the hit that the keyboard is on. */
export function targetIn({ q, list, cursor }: Search): Target | undefined {
  const { file } = address.value;
  if (file) return { ids: [file], count: 1 };
  const { total = 0 } = list.value;
  const count = countOf(selection.value, total);
  const ids = [...selection.value.listed.keys()];
  if (count > 0)
    return selection.value.isAll ? { query: q, except: ids, expect: count, count } : { ids, count };
  // A hit that has scrolled away is no active descendant, and the user would not see it change.
  const isOnHit = document.activeElement?.matches('#hits[aria-activedescendant]');
  const hit = isOnHit && hitAt(list.value, cursor.value);
  return hit ? { ids: [hit.record.id], count: 1 } : undefined;
}
