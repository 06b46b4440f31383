import { lastChange } from '../api/connection.js';
import { queryOf } from '../query/view-query.js';
import { address } from './navigation.js';
import { NONE, withoutRemoved } from './selection.js';
import { Store } from './store.js';

export const selection = new Store(NONE);

/** An edit must never reach files that the user no longer sees, so another query selects nothing. */
let query = queryOf(address.value);
address.subscribe((next) => {
  if (queryOf(next) !== query) selection.set(NONE);
  query = queryOf(next);
});

lastChange.subscribe((change) => selection.set(withoutRemoved(selection.value, change)));
