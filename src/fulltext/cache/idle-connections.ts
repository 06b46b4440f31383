/**
 * Keeps the connections of finished readers for the next ones. The binding cannot finalize a statement, so
 * a connection that is closed keeps its files open until its statements are collected as garbage.
 */
import { statSync } from 'node:fs';

interface Idle<Connection> {
  path: string;
  identity: string;
  connection: Connection;
  timer: NodeJS.Timeout;
}

const MOST_IDLE = 4;
const IDLE_MS = 30_000;

/** Changes when the file or its shared memory is replaced. */
export const identityOf = (path: string): string =>
  [path, `${path}-shm`].map((file) => statSync(file, { throwIfNoEntry: false })?.ino).join('/');

export class IdleConnections<Connection extends { disconnect(): void }> {
  readonly #all = new Set<Idle<Connection>>();

  #remove(idle: Idle<Connection>): Connection {
    clearTimeout(idle.timer);
    this.#all.delete(idle);
    return idle.connection;
  }

  /** One to the file that is at `path` now. */
  take(path: string): Connection | undefined {
    for (const idle of this.#all) {
      if (idle.path !== path) continue;
      if (idle.identity === identityOf(path)) return this.#remove(idle);
      this.#remove(idle).disconnect();
    }
    return undefined;
  }

  keep(path: string, identity: string, connection: Connection): void {
    const timer = setTimeout(() => this.#remove(idle).disconnect(), IDLE_MS).unref();
    const idle = { path, identity, connection, timer };
    this.#all.add(idle);
    const [oldest] = this.#all;
    if (oldest && this.#all.size > MOST_IDLE) this.#remove(oldest).disconnect();
  }
}
