import { defineStore } from '../../src/model/store.js';
import { prepareSchema } from './schema.js';

/** `pg` loads only once the store is opened, so a command that feeds no store does not pay for it. */
export default defineStore(async (options, { host }) => {
  const { url, timeout } = (await import('./options.js')).postgresOptions.parse(options);
  const { Server } = await import('./server.js');
  const { PostgresStore } = await import('./store.js');
  const store = new PostgresStore(await Server.open(url, prepareSchema, timeout), host);
  try {
    await store.fingerprint();
    return store;
  } catch (error) {
    await store.close();
    throw error;
  }
});
