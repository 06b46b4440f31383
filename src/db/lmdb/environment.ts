import { closeSync, existsSync, openSync } from 'node:fs';
import { dirname } from 'node:path';
import { withoutNativeStderr } from '../../fs/native-stderr.js';
import { limitOf } from '../../fs/process-limits.js';
import { codeOf, MetamineError, reasonOf } from '../../model/errors.js';
import {
  draftOf,
  freeBytesAt,
  identityOf,
  removeDraft,
  replaceWithDraft,
  syncFolderName,
} from './files.js';
import { isSound, noteHealth, verify, WriterNote } from './health.js';
import { openFile, openTable } from './open-file.js';
import type { OpenFile, Table } from './open-file.js';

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

/** LMDB reports every short write as EIO, so the cause must be looked for. */
function causeOf(file: string, error: unknown): string {
  if (freeBytesAt(file) < 2 ** 24) return 'the disk is full; free some space and try again';
  const largest = limitOf('file size');
  const note = largest < Infinity ? `; files are limited to ${largest} bytes (ulimit -f)` : '';
  return reasonOf(error) + note;
}

export const damageOf = (file: string, { title, remedy }: Layout<string>): MetamineError =>
  new MetamineError('INDEX_DAMAGED', `${title} ${file} is damaged; ${remedy}`);

export function writeFailure(file: string, error: unknown): MetamineError {
  const cause = causeOf(file, error);
  return new MetamineError('IO', `cannot write ${file}: ${cause}`, { cause: error });
}

/** The file can be upgraded. Only who opens it as it is gets to see this. */
export class OlderFormat extends MetamineError {}

/** An open LMDB file with a format version and a `meta` table. */
export class Environment<Name extends string> {
  file: string;
  readonly format: number;
  readonly root: OpenFile;
  readonly tables: Record<Name | 'meta', Table>;
  readonly #note = new WriterNote();
  /** The file that a draft is to replace. */
  #target: string | undefined;
  #users = 1;

  private constructor(file: string, layout: Layout<Name>, readOnly: boolean, isNew = false) {
    this.file = file;
    this.format = layout.format;
    this.root = openFile(file, readOnly);
    this.tables = { meta: openTable(this.root, 'meta') } as Record<Name | 'meta', Table>;
    const format = isNew ? layout.format : this.meta<number>('format');
    if (format !== layout.format) {
      void this.root.close();
      const message = `${layout.title} ${file} has format ${format}, and this metamine reads format ${layout.format}`;
      if (!(Number(format) > layout.format)) throw new OlderFormat('FORMAT_VERSION', message);
      throw new MetamineError('FORMAT_VERSION', `${message}; upgrade metamine`);
    }
    for (const [name, nameInFile] of Object.entries<string>(layout.tables))
      this.tables[name as Name] = openTable(this.root, nameInFile);
  }

  /** An empty database beside `file`. It is dropped when it is closed, unless `replace` was called. */
  static draft<Name extends string>(file: string, layout: Layout<Name>): Environment<Name> {
    let fresh: Environment<Name> | undefined;
    try {
      removeDraft(file);
      // LMDB crashes where it cannot write a new file's first pages.
      if (freeBytesAt(file) < 2 ** 18 || limitOf('file size') < 2 ** 16) throw new Error('no room');
      const draft = (fresh = new Environment(draftOf(file), layout, false, true));
      draft.root.transactionSync(() => draft.setMeta('format', layout.format));
      draft.#target = file;
      return draft;
    } catch (error) {
      const failure = codeOf(error) === 'LIMIT' ? error : writeFailure(file, error);
      void fresh?.root.close();
      removeDraft(file);
      throw failure;
    }
  }

  /** Puts a draft in the place of its file. Whoever has the old one open keeps that. */
  replace(): void {
    const file = this.#target;
    if (file === undefined) return;
    try {
      replaceWithDraft(file);
    } catch (error) {
      throw writeFailure(file, error);
    }
    this.#note.end(false);
    [this.file, this.#target] = [file, undefined];
    noteHealth(file);
  }

  /** Makes the file if there is none. It appears whole or not at all. */
  static async create<Name extends string>(file: string, layout: Layout<Name>): Promise<void> {
    if (existsSync(file)) return;
    const { lock } = await import('../../fs/lock.js');
    const folder = openSync(dirname(file), 'r');
    let draft: Environment<Name> | undefined;
    try {
      await lock(folder);
      if (existsSync(file)) return;
      draft = Environment.draft(file, layout);
      draft.replace();
      syncFolderName(dirname(file));
    } finally {
      await draft?.close();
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
    if ((readOnly || !shared.has(keyNow())) && !(await isSound(file, access)))
      throw damageOf(file, layout);
    const environment = shared.get(keyNow())?.share() ?? new Environment(file, layout, readOnly);
    shared.set(`${environment.root.identity}/${access}`, environment);
    return environment;
  }

  /** Reads the whole file through, whatever its health note says, and opens it for reading. This writes nothing. */
  static async openAsItIs<Name extends string>(
    file: string,
    layout: Layout<Name>,
  ): Promise<Environment<Name>> {
    if (!(await verify(file, 'read'))) throw damageOf(file, layout);
    return new Environment(file, layout, true);
  }

  /** Whether its path now leads to another file, or to none. */
  get isReplaced(): boolean {
    return identityOf(this.file) !== this.root.identity;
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
    if (!this.#note.hasBegun) this.#note.update(this.file);
    // A reader that was killed would keep this commit from using freed pages.
    this.root.readerCheck();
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
      this.#note.update(this.file);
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
    this.#note.end(!this.isReplaced);
    if (this.#target !== undefined) removeDraft(this.#target);
  }
}
