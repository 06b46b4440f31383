import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { openCatalog } from '#built/src/api/catalog.js';
import { find } from '#built/src/api/find.js';
import { scan } from '#built/src/api/scan.js';
import { all } from '../support/queries.js';
import { sandbox } from '../support/sandbox.js';

export const BACKENDS = ['LMDB', 'PostgreSQL'];

/** A sandbox with a catalog on one back end. On PostgreSQL, its scans feed that database. */
export async function startCatalog(backend, postgres) {
  const box = sandbox();
  const url = backend === 'PostgreSQL' ? (await postgres.database()).url : undefined;
  const stores = url ? [{ type: 'postgres', url }] : [];
  const config = { host: 'laptop', fields: { age: 'number', client: 'text' }, stores };
  const options = { index: box.index, config, url };
  box.configure(config);
  async function open() {
    const opened = await openCatalog(options);
    onTestFinished(() => opened.close());
    return opened;
  }
  return {
    ...box,
    ...{ url, options, open, catalog: await open() },
    at: (name) => join(box.tree, name),
    scan: (more?) => scan(box.tree, { ...options, ...more }),
    found: (query) => all(find(query, { ...options, from: url })),
  };
}
