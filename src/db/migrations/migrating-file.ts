import { closeSync, openSync } from 'node:fs';
import { withoutNativeStderr } from '../../fs/native-stderr.js';
import { writeFailure } from '../lmdb/environment.js';
import { lockFileOf } from '../lmdb/files.js';
import { WriterNote } from '../lmdb/health.js';
import { openFile, openTable } from '../lmdb/open-file.js';
import type { RootDatabase, Table } from '../lmdb/open-file.js';
import { otherUserOf } from './other-users.js';

/** How far the migration from `format` to the next has come. */
export interface Place {
  format: number;
  step: number;
  /** Rows of that step. */
  done: number;
  /** In hex. */
  start?: string;
}

/** An LMDB file of any format, or between two. */
export class MigratingFile {
  readonly #file: string;
  readonly #root: RootDatabase;
  readonly #tables = new Map<string, Table>();
  #lockFile: number | undefined;
  readonly #note = new WriterNote();

  constructor(file: string, readOnly: boolean) {
    this.#file = file;
    this.#root = openFile(file, readOnly);
  }

  readonly table = (name: string): Table => {
    const table = this.#tables.get(name) ?? openTable(this.#root, name);
    this.#tables.set(name, table);
    return table;
  };

  #meta(key: string): unknown {
    const value = this.table('meta').get(Buffer.from(key));
    return value && JSON.parse(value.toString());
  }

  #setMeta(key: string, value: unknown): void {
    this.table('meta').putSync(Buffer.from(key), Buffer.from(JSON.stringify(value)));
  }

  /** A number, or a text while an upgrade is under way. */
  get format(): unknown {
    return this.#meta('format');
  }

  get place(): Place | undefined {
    return this.#meta('upgrade') as Place | undefined;
  }

  /**
   * Inside a transaction only. Every version refuses a format that is not its own number, and
   * prints it, so the text keeps them all out and tells their users why.
   */
  setPlace(place: Place): void {
    this.#setMeta('format', `${place.format + 1} (unfinished upgrade from ${place.format})`);
    this.#setMeta('upgrade', place);
  }

  /** Inside a transaction only. */
  setFinished(format: number): void {
    this.#setMeta('format', format);
    this.table('meta').removeSync(Buffer.from('upgrade'));
  }

  otherUser(): string | undefined {
    return otherUserOf((this.#lockFile ??= openSync(lockFileOf(this.#file), 'r')));
  }

  /** Runs `change` as one durable transaction. */
  transact(change: () => void): void {
    this.#note.update(this.#file);
    try {
      withoutNativeStderr(() => this.#root.transactionSync(() => void change()));
    } catch (error) {
      // lmdb's own errors carry a numeric code.
      const isLmdbs = typeof (error as { code?: unknown }).code === 'number';
      throw isLmdbs ? writeFailure(this.#file, error) : error;
    }
  }

  async close(): Promise<void> {
    await this.#root.close();
    if (this.#lockFile !== undefined) closeSync(this.#lockFile);
    this.#note.end();
  }
}
