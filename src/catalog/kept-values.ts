/** Changes the kept values, in step with the records that they belong to. */
import { indexFolderOf } from '../config/config.js';
import type { IndexOptions } from '../config/config.js';
import { KeptValues } from '../db/kept.js';
import type { KeptEntry } from '../db/kept.js';
import { IndexReader } from '../db/reader.js';
import { prepareFolder } from '../indexer/folder.js';
import type { Fields } from '../model/fields.js';
import { unlessNoIndex } from '../workspace/open-index.js';

/** The kept values and the index at one moment. A `host` is given only for another machine. */
class Keeper {
  readonly kept: KeptValues;
  readonly db: IndexReader | undefined;

  constructor(kept: KeptValues, db: IndexReader | undefined) {
    this.kept = kept;
    this.db = db;
  }

  recordIdAt(path: string, host?: string): number | undefined {
    return host === undefined ? this.db?.tree.file(path)?.id : undefined;
  }

  /** The id of a record that was just removed is not free: its file may only have moved. */
  #isFree(id: number): boolean {
    return !this.kept.byId(id) && !this.db?.inodeMatch(id);
  }

  newId(): number {
    let id;
    // Records keep such ids even where the database that gave them out was lost.
    do id = this.kept.newId();
    while (!this.#isFree(id));
    return id;
  }

  /** Replaces a file's values, and gives its id: the record's, else the one it had, else `wanted` if that is free. */
  put({ path, host, fields }: Omit<KeptEntry, 'id'>, wanted?: number): number {
    const before = this.kept.at(path, host);
    const id =
      this.recordIdAt(path, host) ??
      before?.id ??
      (wanted !== undefined && this.#isFree(wanted) ? wanted : this.newId());
    if (before) this.kept.delete(before.id);
    this.kept.put({ id, host, path, fields });
    if (host === undefined) this.kept.markStale(path);
    return id;
  }

  delete(path: string, host?: string): void {
    const entry = this.kept.at(path, host);
    if (!entry) return;
    this.kept.delete(entry.id);
    if (host === undefined) this.kept.markStale(path);
  }
}

/** Runs `change` as one durable transaction, which a throw undoes. It needs no index. */
export async function changeKeptValues<Result>(
  location: IndexOptions,
  change: (keeper: Keeper) => Result,
): Promise<Result> {
  const folder = indexFolderOf(location);
  prepareFolder(folder);
  const kept = await KeptValues.open(folder);
  let db: IndexReader | undefined;
  try {
    db = await IndexReader.open(folder).catch(unlessNoIndex);
    return kept.transact(() => {
      db?.refresh();
      return change(new Keeper(kept, db));
    });
  } finally {
    await db?.close();
    await kept.close();
  }
}

/**
 * Reads, changes and writes the kept values of a file on this machine, atomically. The path
 * is absolute, with links resolved. The record follows at the next scan or update.
 */
export function editKeptValues(
  path: string,
  edit: (fields: Fields) => Fields,
  location: IndexOptions = {},
): Promise<void> {
  return changeKeptValues(location, (keeper) => {
    const before = keeper.kept.at(path);
    const edited = Object.entries(edit(before?.fields ?? {}));
    const fields = Object.fromEntries(edited.filter(([, value]) => value !== undefined));
    // Without a record, the entry is all that holds the file's id.
    const holdsId = before && keeper.recordIdAt(path) === undefined;
    if (Object.keys(fields).length > 0 || holdsId) keeper.put({ path, fields });
    else keeper.delete(path);
  });
}
