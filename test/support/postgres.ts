import { afterAll, beforeAll } from 'vitest';
import { PostgresServer } from './postgres-server.js';

/** Runs a server for the tests of one file. `database()` gives an empty database on it. */
export function usePostgres(options = async () => ({})) {
  const postgres = {
    server: undefined,
    async database(clauses) {
      const { server } = postgres;
      const name = await server.createDatabase(clauses);
      return { name, url: server.urlOf(name), sql: (...args) => server.query(name, ...args) };
    },
  };
  beforeAll(async () => {
    const { settings, files } = await options();
    // Killing the server loses nothing without fsync; only a crash of the machine would.
    postgres.server = await PostgresServer.create({
      files,
      settings: { fsync: 'off', ...settings },
    });
  });
  afterAll(() => postgres.server?.remove());
  return postgres;
}
