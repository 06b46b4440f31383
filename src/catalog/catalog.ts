import { AsyncLocalStorage } from 'node:async_hooks';
import { loadConfig } from '../config/load.js';
import { abandonLevels } from './nesting-level.js';
import { openBackend } from './open-backend.js';
import type { CatalogOptions } from './open-backend.js';
import { CatalogScope } from './scope.js';
import type { Session } from './scope.js';

/** File objects and transactions on an index or on a PostgreSQL database. */
export class Catalog extends CatalogScope {
  readonly #session: Session;

  /** @internal */
  constructor(session: Session) {
    super(session);
    this.#session = session;
  }

  /** Rolls back what is still open, with a warning, and releases the connections. */
  async close(): Promise<void> {
    abandonLevels(({ owner }) => owner === this.#session);
    this.#session.closed = true;
    this.#session.ambient.disable();
    await this.#session.backend.close();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }
}

/** Opens the index, which need not exist yet, or with `url` a PostgreSQL database. */
export async function openCatalog(options: CatalogOptions = {}): Promise<Catalog> {
  const config = await loadConfig(options);
  const backend = await openBackend(options, config);
  return new Catalog({ backend, config, ambient: new AsyncLocalStorage() });
}
