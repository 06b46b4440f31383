/** File objects on an index folder. Each call takes a reader of its own, as a rebuild replaces the index. */
import { minerCacheOf } from '../db/entry.js';
import { FIRST_OWN_ID, KeptValues } from '../db/kept.js';
import type { KeptEntry } from '../db/kept.js';
import type { IndexReader } from '../db/reader.js';
import type { MinerSet } from '../mine/miner-set.js';
import { sourceFieldsOf } from '../mine/source-fields.js';
import { KEPT_SOURCE } from '../model/built-in.js';
import { messageOf } from '../model/errors.js';
import type { Fields, FieldType, FieldTypes } from '../model/fields.js';
import { merge } from '../model/merge.js';
import type { FileRecord } from '../model/record.js';
import { stubOf } from '../model/stub-record.js';
import { matches } from '../query/evaluate/matches.js';
import { contentIn } from '../query/tree.js';
import type { Query } from '../query/tree.js';
import { unlessNoIndex } from '../workspace/open-index.js';
import type { OpenIndex } from '../workspace/open-index.js';
import type { Writer } from '../workspace/writer.js';
import { edited } from './backend.js';
import type { Backend, Edit, FileState, Place, SavedFile } from './backend.js';
import { changeKeptValues } from './kept-values.js';

/** Keys hold 32 bits. */
const isId = (id: number): boolean => id < 2 ** 32;
const MOST_RESERVED = 1024;

export class LmdbBackend implements Backend {
  readonly #index: OpenIndex;
  readonly #writer: Writer;
  readonly #minerSet: () => Promise<MinerSet>;
  readonly #host: string;
  readonly #reserved: number[] = [];
  #reserving = 1;

  constructor(index: OpenIndex, writer: Writer, minerSet: () => Promise<MinerSet>, host: string) {
    this.#index = index;
    this.#writer = writer;
    this.#minerSet = minerSet;
    this.#host = host;
  }

  /** This machine's values are kept without its name, so they outlive a change of it. */
  #foreign(host: string): string | undefined {
    return host === this.#host ? undefined : host;
  }

  /** The record's fields as they would be without the saved values, which may hide some. */
  async #minedOf(record?: FileRecord, entry?: string): Promise<Fields> {
    const { [KEPT_SOURCE]: saved, ...others } =
      entry === undefined ? {} : minerCacheOf(entry).miners;
    if (!saved) return record?.fields ?? {};
    return merge(sourceFieldsOf(others, (await this.#minerSet()).sources)).fields;
  }

  async #read(
    locate: (kept?: KeptValues, db?: IndexReader) => { host?: string; path: string } | undefined,
  ): Promise<FileState | undefined> {
    const kept = await KeptValues.openIfAny(this.#index.folder, { readOnly: true });
    let db: IndexReader | undefined;
    try {
      db = await this.#index.reader().catch(unlessNoIndex);
      for (const store of [kept, db]) store?.refresh();
      const { host, path } = locate(kept, db) ?? {};
      if (path === undefined) return undefined;
      const entry = kept?.at(path, host);
      const record = host === undefined ? db?.recordAt(path) : undefined;
      const id = record?.id ?? entry?.id;
      if (id === undefined) return undefined;
      const values = entry?.fields;
      const mined = await this.#minedOf(record, record && db?.entry(record.id));
      return { id, host: host ?? this.#host, path, values, mined, record };
    } finally {
      await db?.close();
      await kept?.close();
    }
  }

  at({ host, path }: Place): Promise<FileState | undefined> {
    return this.#read(() => ({ host: this.#foreign(host), path }));
  }

  byId(id: number): Promise<FileState | undefined> {
    return this.#read((kept, db) => {
      if (!isId(id)) return undefined;
      const path = db?.record(id)?.path;
      return path === undefined ? kept?.placed(id) : { path };
    });
  }

  async reserveId(indexed: FileState | undefined): Promise<number> {
    for (let id = indexed?.id; ;) {
      id ??= this.#reserved.shift();
      if (id !== undefined) return id;
      // Each reservation is a write to disk, so a long run of saves takes ever more at once.
      const length = this.#reserving;
      this.#reserving = Math.min(length * 2, MOST_RESERVED);
      const ids = await changeKeptValues({ index: this.#index.folder }, (keeper) =>
        Array.from({ length }, () => keeper.newId()),
      );
      this.#reserved.push(...ids);
    }
  }

  async write(edits: readonly Edit[]): Promise<(number | undefined)[]> {
    const indexed: string[] = [];
    const ids = await changeKeptValues({ index: this.#index.folder }, (keeper) =>
      edits.map((edit) => {
        const id = edit.id !== undefined && isId(edit.id) ? edit.id : undefined;
        const host = this.#foreign(edit.host);
        const { path } = (edit.follows && id && keeper.kept.placed(id)) || edit;
        if (keeper.recordIdAt(path, host) !== undefined) indexed.push(path);
        if (edit.kind === 'delete') return void keeper.delete(path, host);
        const fields = edited(keeper.kept.at(path, host)?.fields, edit);
        return keeper.put({ path, host, fields }, id);
      }),
    );
    if (indexed.length === 0) return ids;
    // The values are durable by now, so this must not look like a failed write.
    await this.#writer.update(indexed).catch((error: unknown) => {
      const message = `the values are saved, but searches see them only after the next scan`;
      process.emitWarning(`${message}: ${messageOf(error)}`, 'MetamineWarning');
    });
    return ids;
  }

  async *find(names: string[], parse: (fields: FieldTypes) => Query): AsyncGenerator<Place> {
    const source = (await this.#index.reader().catch(unlessNoIndex))?.toSource();
    try {
      const stubs: FileRecord[] = [];
      const types = new Map<string, FieldType>();
      for await (const { id, host, path, fields } of this.saved()) {
        if (id < FIRST_OWN_ID && host === this.#host) continue;
        if (host === this.#host && source?.has(path)) continue;
        stubs.push({ ...stubOf(id, host, path), fields });
        for (const name in fields)
          types.set(name, typeof fields[name] === 'number' ? 'number' : 'text');
      }
      const query = parse({ ...Object.fromEntries(types), ...(await source?.fields(names)) });
      if (source) {
        const hasText = contentIn(query).length > 0;
        const answered =
          hasText && (await import('../workspace/text-search.js')).withIds(source, query);
        yield* source.find((await answered) || query);
      }
      yield* stubs.filter((stub) => matches(query, stub));
    } finally {
      await source?.close();
    }
  }

  async *saved(): AsyncGenerator<SavedFile> {
    const kept = await KeptValues.openIfAny(this.#index.folder, { readOnly: true });
    let entries: KeptEntry[];
    try {
      kept?.refresh();
      entries = kept?.placedEntries() ?? [];
    } finally {
      await kept?.close();
    }
    for (const { id, host = this.#host, path, fields } of entries) yield { id, host, path, fields };
  }

  close(): Promise<void> {
    return Promise.resolve();
  }
}
