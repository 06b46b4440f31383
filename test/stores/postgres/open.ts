import { onTestFinished } from 'vitest';
import { EVERYTHING } from '#built/src/model/query/tree.js';
import postgresStore from '#built/stores/postgres/index.js';
import { openCatalogue } from '#built/stores/postgres/source.js';

/** Opens a host's store, and closes it when the test ends. */
export async function openHost(url, host = 'laptop', options = {}) {
  const store = await postgresStore({ url, ...options }, { host });
  onTestFinished(() => store.close());
  return store;
}

export async function arrayOf(items) {
  const all = [];
  for await (const item of items) all.push(item);
  return all;
}

export async function recordsIn(url, query = EVERYTHING) {
  const source = await openCatalogue(url);
  return arrayOf(source.find(query)).finally(() => source.close());
}
