import type { Roots } from '../crawl/roots.js';
import { codeOf, messageOf } from '../model/errors.js';
import type { Logger } from './logger.js';

const OFFLINE = 'offline; its records are kept';

const SYSCTLS: Partial<Record<string, string>> = {
  ENOSPC: 'fs.inotify.max_user_watches',
  EMFILE: 'fs.inotify.max_user_instances',
};

/** Logs the faults that last. Every pass finds them again, and each is said once. */
export class WarnOnce {
  readonly #log: Logger;
  readonly #roots: Roots;
  /** What was last said of each path. */
  readonly #said = new Map<string, string>();

  constructor(log: Logger, roots: Roots) {
    this.#log = log;
    this.#roots = roots;
  }

  #sayOnce(subject: string, message: string, details: object): void {
    if (this.#said.get(subject) !== message) this.#log.warn(details, message);
    this.#said.set(subject, message);
  }

  unwatchable(folder: string, error: unknown): void {
    const sysctl = SYSCTLS[codeOf(error) ?? ''];
    const cause = sysctl ? `out of inotify watches; raise the sysctl ${sysctl}` : messageOf(error);
    this.#sayOnce('watches', `polling the folders that cannot be watched: ${cause}`, {
      first: folder,
    });
  }

  /** What a pass could not reach. */
  passEnded(
    offline: Iterable<string>,
    unreadable: Iterable<readonly [path: string, reason: string]>,
  ): void {
    for (const path of offline) this.#sayOnce(path, OFFLINE, { path });
    for (const [path, reason] of unreadable)
      this.#sayOnce(path, `cannot be read: ${reason}`, { path });
    for (const [path, message] of this.#said) {
      if (message !== OFFLINE || !this.#roots.holding(path) || this.#roots.offlineAbove(path))
        continue;
      this.#said.delete(path);
      this.#log.info({ path }, 'online again');
    }
  }
}
