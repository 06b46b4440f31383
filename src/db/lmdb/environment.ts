import {
  closeSync,
  existsSync,
  openSync,
  readFileSync,
  renameSync,
  rmSync,
  statfsSync,
  statSync,
} from 'node:fs';
import { dirname } from 'node:path';
import { withoutNativeStderr } from '../../fs/native-stderr.js';
import { giveToFolderOwner } from '../../fs/owner.js';
import { MetamineError, reasonOf } from '../../model/errors.js';
import { healthFileOf, isSound, noteHealth } from './health.js';
import { lockFileOf, openFile, openTable } from './open-file.js';
import type { RootDatabase, Table } from './open-file.js';

/** What kind of database a file holds. */
export interface Layout<Name extends string> {
  /** What messages call it. */
  title: string;
  format: number;
  /** Each table, with its name in the file. */
  tables: Readonly<Record<Name, string>>;
  /** What to do about a damaged one. */
  remedy: string;
}

/** A file's readers in this process share one handle, and its writers another. By device and inode. */
const shared = new Map<string, Environment<string>>();

function identityOf(file: string): string | undefined {
  const stats = statSync(file, { throwIfNoEntry: false });
  return stats && `${stats.dev}/${stats.ino}`;
}

export function removeEnvironment(file: string): void {
  for (const path of [file, lockFileOf(file), healthFileOf(file)]) rmSync(path, { force: true });
}

const LIMITS = '/proc/self/limits';

/** LMDB reports every short write as EIO, so the cause must be looked for. */
function causeOf(file: string, error: unknown): string {
  const { bavail, bsize, blocks } = statfsSync(dirname(file));
  if (blocks > 0 && bavail * bsize < 2 ** 24)
    return 'the disk is full; free some space and try again';
  const limits = existsSync(LIMITS) ? readFileSync(LIMITS, 'latin1') : '';
  const largest = /^Max file size +(\d+)/m.exec(limits)?.[1];
  return reasonOf(error) + (largest ? `; files are limited to ${largest} bytes (ulimit -f)` : '');
}

export function writeFailure(file: string, error: unknown): MetamineError {
  const cause = causeOf(file, error);
  return new MetamineError('IO', `cannot write ${file}: ${cause}`, { cause: error });
}

/** An open LMDB file with a format version and a `meta` table. */
export class Environment<Name extends string> {
  readonly file: string;
  readonly format: number;
  readonly root: RootDatabase;
  readonly tables: Record<Name | 'meta', Table>;
  readonly #identity: string | undefined;
  #users = 1;
  #wrote = false;

  private constructor(file: string, layout: Layout<Name>, readOnly: boolean, isNew = false) {
    this.file = file;
    this.format = layout.format;
    this.#identity = identityOf(file);
    this.root = openFile(file, readOnly);
    this.tables = { meta: openTable(this.root, 'meta') } as Record<Name | 'meta', Table>;
    const format = isNew ? layout.format : this.meta<number>('format');
    if (format !== layout.format) {
      void this.root.close();
      const message = `${layout.title} ${file} has format ${format}, and this metamine reads format ${layout.format}`;
      throw new MetamineError('FORMAT_VERSION', `${message}; upgrade metamine`);
    }
    for (const [name, nameInFile] of Object.entries<string>(layout.tables))
      this.tables[name as Name] = openTable(this.root, nameInFile);
  }

  /** Makes the file if there is none. It appears whole or not at all. */
  static async create<Name extends string>(file: string, layout: Layout<Name>): Promise<void> {
    if (existsSync(file)) return;
    const { lock } = await import('../../fs/lock.js');
    const folder = openSync(dirname(file), 'r');
    const draft = `${file}-new`;
    try {
      await lock(folder);
      if (existsSync(file)) return;
      removeEnvironment(draft);
      // LMDB crashes where it cannot write a new file's first pages.
      const { bavail, bsize, blocks } = statfsSync(dirname(file));
      if (blocks > 0 && bavail * bsize < 2 ** 18) throw new Error('no space');
      const fresh = new Environment(draft, layout, false, true);
      try {
        fresh.root.transactionSync(() => fresh.setMeta('format', layout.format));
      } finally {
        await fresh.root.close();
      }
      removeEnvironment(file);
      giveToFolderOwner(draft);
      renameSync(lockFileOf(draft), lockFileOf(file));
      renameSync(draft, file);
      noteHealth(file);
    } catch (error) {
      const failure = writeFailure(file, error);
      removeEnvironment(draft);
      throw failure;
    } finally {
      closeSync(folder);
    }
  }

  /** `readOnly` never waits for a writer. It sees this process's commits as it does another's: after `refresh`. */
  static async open<Name extends string>(
    file: string,
    layout: Layout<Name>,
    readOnly = false,
  ): Promise<Environment<Name>> {
    const access = readOnly ? 'read' : 'write';
    const keyNow = (): string => `${identityOf(file)}/${access}`;
    // A reader's handle may have been idle for long, so the file is looked at again.
    if ((readOnly || !shared.has(keyNow())) && !(await isSound(file, access))) {
      throw new MetamineError(
        'INDEX_DAMAGED',
        `${layout.title} ${file} is damaged; ${layout.remedy}`,
      );
    }
    const key = keyNow();
    const environment = shared.get(key)?.share() ?? new Environment(file, layout, readOnly);
    shared.set(key, environment);
    return environment;
  }

  /** Whether its path now leads to another file, or to none. */
  get isReplaced(): boolean {
    return identityOf(this.file) !== this.#identity;
  }

  /** Counts one more user, who must close it too. */
  share(): this {
    this.#users++;
    return this;
  }

  meta<T>(key: string): T | undefined {
    const value = this.tables.meta.get(Buffer.from(key));
    return value && (JSON.parse(value.toString()) as T);
  }

  /** Inside a transaction only. */
  setMeta(key: string, value: unknown): void {
    this.tables.meta.putSync(Buffer.from(key), Buffer.from(JSON.stringify(value)));
  }

  /** Runs `change` as one durable transaction. Only the synchronous kind rolls back on a throw. */
  transact<T>(change: () => T): T {
    if (!this.#wrote) noteHealth(this.file, process.pid);
    this.#wrote = true;
    try {
      let result: T | undefined;
      // lmdb gives some return values a meaning of their own, so none is returned to it.
      withoutNativeStderr(() => this.root.transactionSync(() => void (result = change())));
      return result as T;
    } catch (error) {
      // lmdb's own errors carry a numeric code.
      throw typeof (error as { code?: unknown }).code === 'number'
        ? writeFailure(this.file, error)
        : error;
    } finally {
      noteHealth(this.file, process.pid);
    }
  }

  /** Makes the next read see what other processes have committed. */
  refresh(): void {
    this.root.resetReadTxn();
  }

  async close(): Promise<void> {
    if (--this.#users > 0) return;
    for (const [key, environment] of shared) if (environment === this) shared.delete(key);
    await this.root.close();
    if (this.#wrote) noteHealth(this.file);
  }
}
