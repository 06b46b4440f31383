import { onTestFinished } from 'vitest';
import { EVERYTHING } from '#built/src/query/tree.js';
import postgresStore from '#built/stores/postgres/index.js';
import { openPostgresSource } from '#built/stores/postgres/source.js';
import { all } from '../../support/queries.js';

/** Opens a host's store, and closes it when the test ends. */
export async function openHost(url, host = 'laptop', options = {}) {
  const store = await postgresStore({ url, ...options }, { host });
  onTestFinished(() => store.close());
  return store;
}

export async function recordsIn(url) {
  const source = await openPostgresSource(url);
  return all(source.find(EVERYTHING)).finally(() => source.close());
}
