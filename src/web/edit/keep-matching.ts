import type { Page } from '../../browse/answers.js';
import { ask, route } from '../api/request.js';
import { withTerm } from '../query/terms.js';
import { queryOf } from '../query/view-query.js';
import { address } from '../state/navigation.js';
import { selection } from '../state/selected.js';
import { NONE, withFiles } from '../state/selection.js';

/** So many fit in a query beside the user's own. */
const IDS_PER_QUERY = 150;

/** An edit can take files out of the results. They must not stay selected, unseen, for the next one. */
export async function keepMatching(): Promise<void> {
  const { isAll, listed } = selection.value;
  const query = queryOf(address.value);
  if (isAll || !query) return;
  const files = Array.from(listed, ([id, path]) => ({ id, path }));
  try {
    for (let at = 0; at < files.length; at += IDS_PER_QUERY) {
      const some = files.slice(at, at + IDS_PER_QUERY);
      const q = withTerm(query, `(${some.map(({ id }) => `id=${id}`).join(' OR ')})`);
      const { hits } = await ask<Page>(route('search', { q, limit: some.length }));
      if (selection.value.isAll || query !== queryOf(address.value)) return;
      const gone = some.filter(({ id }) => !hits.some(({ record }) => record.id === id));
      selection.set(withFiles(selection.value, gone, false));
    }
  } catch {
    // If it cannot be told which are left, none is the safe choice.
    selection.set(NONE);
  }
}
