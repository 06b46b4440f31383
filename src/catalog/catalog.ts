import { AsyncLocalStorage } from 'node:async_hooks';
import type { Config } from '../config/config.js';
import type { Backend } from './backend.js';
import { abandonLevels } from './nesting-level.js';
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

export function catalogOn(backend: Backend, config: Config): Catalog {
  return new Catalog({ backend, config, ambient: new AsyncLocalStorage() });
}
