import type { Roots } from '../crawl/roots.js';
import { codeOf, messageOf } from '../model/errors.js';
import type { Logger } from './logger.js';

const OFFLINE = 'offline; its records are kept';

const SILENT = 'offline, as it does not answer; its records are kept';

const SYSCTLS: Partial<Record<string, string>> = {
  ENOSPC: 'fs.inotify.max_user_watches',
  EMFILE: 'fs.inotify.max_user_instances',
};

function causeOf(error: unknown): string {
  const sysctl = SYSCTLS[codeOf(error) ?? ''];
  if (!sysctl) return messageOf(error);
  if (process.platform === 'linux') return `out of inotify watches; raise the sysctl ${sysctl}`;
  if (process.platform === 'darwin')
    return 'macOS lets a process watch about 4,096 folders; watch fewer, or use --watcher poll';
  return 'out of open files; raise the limit with ulimit -n';
}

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
    this.#sayOnce('watches', `polling the folders that cannot be watched: ${causeOf(error)}`, {
      first: folder,
    });
  }

  /** What a pass could not reach. */
  async passEnded(
    offline: Iterable<string>,
    unreadable: Iterable<readonly [path: string, reason: string]>,
  ): Promise<void> {
    for (const path of offline)
      this.#sayOnce(path, this.#roots.silentAbove(path) ? SILENT : OFFLINE, { path });
    for (const [path, reason] of unreadable)
      this.#sayOnce(path, `cannot be read: ${reason}`, { path });
    for (const [path, message] of this.#said) {
      if ((message !== OFFLINE && message !== SILENT) || !this.#roots.holding(path)) continue;
      // Another pass may have said it meanwhile.
      if ((await this.#roots.offlineAbove(path)) || !this.#said.delete(path)) continue;
      this.#log.info({ path }, 'online again');
    }
  }
}
