import { onTestFinished } from 'vitest';
import { scratch } from '../support/sandbox.js';

/** Opens a store with a scratch folder of its own, and closes it when the test ends. */
export async function openStore(factory, options) {
  const store = await factory(options, { host: 'laptop', scratch: scratch() });
  onTestFinished(() => store.close());
  return store;
}

export async function fill(store, records) {
  for (const record of records) await store.store(record);
  await store.finish();
}
