import { lastChange } from '../api/connection.js';
import { queryOf } from '../query/view-query.js';
import { address } from './navigation.js';
import { NONE, withoutRemoved } from './selection.js';
import { Store } from './store.js';

export const selection = new Store(NONE);

/** "All matches" would mean other files under another query, so that starts with nothing selected. */
let query = queryOf(address.value);
address.subscribe((next) => {
  if (queryOf(next) !== query) selection.set(NONE);
  query = queryOf(next);
});

lastChange.subscribe((change) => selection.set(withoutRemoved(selection.value, change)));
