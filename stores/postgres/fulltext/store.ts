/** One host's text in a database that many hosts share. */
import { createHash } from 'node:crypto';
import type { TextSection } from '../../../src/model/document-text.js';
import type {
  FileWithText,
  RecordIds,
  TextMark,
  TextStore,
} from '../../../src/model/text-store.js';
import { keyOf } from '../rows.js';
import type { Server } from '../server.js';
import { HostText } from './host-text.js';
import { prepareTextTables } from './schema.js';
import { deleteSections, insertSections, sectionRowOf } from './sections.js';
import type { SectionRow } from './sections.js';

const BATCH = { sections: 1000, characters: 4 * 2 ** 20 };
const PAGE = 500;

/** `save` waits for the log, and notices if a batch was lost. */
const IN_BULK = `set local work_mem = '64MB'; set local synchronous_commit = off`;

/** A text's row comes with its first section, so that whatever a crash leaves can be found. */
const NOTE_TEXTS = `insert into metamine.texts (host, text, name, length)
  select $1, * from unnest($2::uuid[], $3::text[], $4::bigint[])
  on conflict (host, text) do update set length = excluded.length`;

/** One statement for each index: joined by `or`, they may make the planner read all of a new host's rows. */
const dropFiles = (which: string): string => `with dropped as (
    delete from metamine.text_files as old
    where host = $1 and ${which}
      and (key, id, text) not in (select * from unnest($2::bytea[], $3::bigint[], $4::uuid[]))
    returning text
  ) update metamine.texts set maybe_unused = true where host = $1 and text in (select text from dropped)`;

const ADD_FILES = `insert into metamine.text_files (host, key, id, text)
  select $1, * from unnest($2::bytea[], $3::bigint[], $4::uuid[]) on conflict do nothing`;

const idOf = (name: string): string => createHash('sha256').update(name).digest('hex').slice(0, 32);

interface Batch {
  /** By name: the length of a text whose last section is in this batch or an earlier one. */
  texts: Map<string, number | null>;
  sections: SectionRow[];
  characters: number;
}

const emptyBatch = (): Batch => ({ texts: new Map(), sections: [], characters: 0 });

export class PostgresTextStore implements TextStore {
  readonly #server: Server;
  readonly #host: string;
  readonly #own: HostText;
  #batch = emptyBatch();
  /** The server writes one batch while the next is gathered. */
  #writing: Promise<void> = Promise.resolve();
  /** The revision of the host's records when the round began. */
  #records: string | undefined;
  /** What `save` need not write again. */
  #saved: string | undefined;

  constructor(server: Server, host: string) {
    this.#server = server;
    this.#host = host;
    this.#own = new HostText(server, host);
  }

  /** Forgets what a round that failed has left. Its caller had the error. */
  async #settle(): Promise<void> {
    await this.#writing.catch(() => undefined);
    [this.#writing, this.#batch, this.#saved] = [Promise.resolve(), emptyBatch(), undefined];
  }

  async begin(): Promise<string | undefined> {
    await this.#settle();
    await prepareTextTables(this.#server);
    const [records] = await this.#server.transact((sql) =>
      sql<{ revision: string }>('select revision from metamine.hosts where host = $1', [
        this.#host,
      ]),
    );
    this.#records = records?.revision;
    const row = await this.#own.open();
    if (!row?.isIntact) return void (await this.#own.empty());
    this.#saved = JSON.stringify([row.cursor, row.complete_for, row.languages]);
    return row.cursor ?? undefined;
  }

  async lacking(texts: readonly string[]): Promise<string[]> {
    if (texts.length === 0) return [];
    const rows = await this.#server.transact((sql) =>
      sql<{ name: string }>(
        'select name from metamine.texts where host = $1 and text = any($2::uuid[]) and length is not null',
        [this.#host, texts.map(idOf)],
      ),
    );
    const whole = new Set(rows.map(({ name }) => name));
    return texts.filter((name) => !whole.has(name));
  }

  async #startWriting(): Promise<void> {
    const { texts, sections } = this.#batch;
    this.#batch = emptyBatch();
    await this.#writing;
    if (texts.size === 0) return;
    const names = [...texts.keys()];
    this.#saved = undefined;
    this.#writing = this.#own.write(async (sql) => {
      await sql(IN_BULK);
      await sql(NOTE_TEXTS, [this.#host, names.map(idOf), names, [...texts.values()]]);
      await insertSections(sql, this.#host, sections);
    });
    // The next call that writes throws it.
    this.#writing.catch(() => undefined);
  }

  async addText(name: string, length: number, sections: AsyncIterable<TextSection>): Promise<void> {
    const text = idOf(name);
    let [place, previous]: [number, TextSection?] = [0];
    for await (const section of sections) {
      const { sections: rows, characters } = this.#batch;
      if (rows.length >= BATCH.sections || characters >= BATCH.characters)
        await this.#startWriting();
      const row = sectionRowOf({ text, place: place++ }, section, previous);
      this.#batch.texts.set(name, null);
      this.#batch.sections.push(row);
      this.#batch.characters += row.own.length + row.other.length + row.body.length;
      previous = section;
    }
    this.#batch.texts.set(name, length);
  }

  async setFiles(among: RecordIds, files: readonly FileWithText[]): Promise<void> {
    await this.#startWriting();
    await this.#writing;
    const values = [
      this.#host,
      files.map(({ path }) => keyOf(path)),
      files.map(({ id }) => id),
      files.map(({ text }) => idOf(text)),
    ];
    await this.#own.write(async (sql) => {
      if ('after' in among)
        await sql(dropFiles('id > $5 and id <= $6'), [...values, among.after, among.last]);
      else await sql(dropFiles('id = any($5::bigint[])'), [...values, among]);
      await sql(dropFiles('key = any($2::bytea[])'), values);
      await sql(ADD_FILES, values);
    });
  }

  async #remove(names: readonly string[]): Promise<void> {
    const [host, texts] = [this.#host, names.map(idOf)];
    const these = 'where host = $1 and text = any($2::uuid[])';
    for (let hasMore = texts.length > 0; hasMore;) {
      hasMore = await this.#own.write(async (sql) => {
        const isPartly = await deleteSections(sql, host, texts);
        const change = isPartly
          ? 'update metamine.texts set length = null'
          : 'delete from metamine.texts';
        await sql(`${change} ${these}`, [host, texts]);
        return isPartly;
      });
    }
  }

  async removeUnused(keep: (texts: string[]) => string[]): Promise<void> {
    for (let after: string | null | undefined = null; after !== undefined;) {
      const values: unknown[] = [this.#host, after];
      const page = await this.#server.transact((sql) =>
        sql<{ text: string; name: string; used: boolean | null }>(
          `select text, name,
            (select true from metamine.text_files where host = $1 and text = texts.text limit 1) as used
          from metamine.texts where host = $1 and maybe_unused and ($2::uuid is null or text > $2)
          order by text limit ${PAGE}`,
          values,
        ),
      );
      const used = page.flatMap(({ text, used }) => (used ? text : []));
      const unused = page.flatMap(({ name, used }) => (used ? [] : name));
      const note =
        'update metamine.texts set maybe_unused = false where host = $1 and text = any($2::uuid[])';
      if (used.length > 0) await this.#own.write((sql) => sql(note, [this.#host, used]));
      const kept = new Set(keep(unused));
      await this.#remove(unused.filter((name) => !kept.has(name)));
      after = page[PAGE - 1]?.text;
    }
  }

  async save({ cursor, isComplete, languages }: TextMark): Promise<void> {
    const values = [cursor ?? null, (isComplete && this.#records) || null, languages.join(' ')];
    if (JSON.stringify(values) === this.#saved) return;
    await this.#own.write((sql) =>
      sql(
        'update metamine.text_hosts set (cursor, complete_for, languages) = ($2, $3, $4) where host = $1',
        [this.#host, ...values],
      ),
    );
    this.#saved = JSON.stringify(values);
  }

  async clear(): Promise<void> {
    await this.#settle();
    await this.#own.remove();
  }
}
