/** The page's selection, kept free of files that are no longer among the results. */
import type { Page } from '../../browse/answers.js';
import { lastChange, status } from '../api/connection.js';
import { paced } from '../api/paced.js';
import { ask, asRequestError, route } from '../api/request.js';
import { withTerm } from '../query/terms.js';
import { queryOf } from '../query/view-query.js';
import { address } from './navigation.js';
import { keepMatching, NONE, withoutRemoved } from './selection.js';
import { Store } from './store.js';

/** So many fit in a query beside the user's own. */
const IDS_PER_QUERY = 150;

export const selection = new Store(NONE);

/** "All matches" would mean other files under another query, so that starts with nothing selected. */
let query = queryOf(address.value);
address.subscribe((next) => {
  if (queryOf(next) !== query) selection.set(NONE);
  query = queryOf(next);
});

status.subscribe((server) => {
  if (!server || server.readOnly) selection.set(NONE);
});

/** A change can take files out of the results. They must not stay selected, unseen, for the next edit. */
async function checkListed(): Promise<void> {
  const [asked, all] = [query, [...selection.value.listed.keys()]];
  try {
    for (let at = 0; at < all.length; at += IDS_PER_QUERY) {
      const ids = all.slice(at, at + IDS_PER_QUERY);
      const q = withTerm(asked, `(${ids.map((id) => `id=${id}`).join(' OR ')})`);
      const { hits } = await ask<Page>(route('search', { q, limit: ids.length }));
      if (asked !== query) return;
      const matches = hits.map(({ record }) => record);
      selection.set(keepMatching(selection.value, ids, matches));
    }
  } catch (error) {
    // A server that was away is asked again on its return. If it cannot tell, none is the safe choice.
    if (asked === query && asRequestError(error).status) selection.set(NONE);
  }
}

const checkSoon = paced(checkListed);
lastChange.subscribe((change) => {
  selection.set(withoutRemoved(selection.value, change));
  const { listed } = selection.value;
  if (change.more ? listed.size > 0 : change.changed.some((id) => listed.has(id))) checkSoon();
});
