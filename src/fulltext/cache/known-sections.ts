/**
 * What is known of the sections that searches have met. Looking one up costs several times what finding
 * it does, so a connection remembers them: a section never changes, and its id is never used again.
 * They are kept in columns, as following an object for each would double the time of a search.
 */
import type { Connection } from './connection.js';
import { NumbersById } from './numbers-by-id.js';

/** About 50 MB. */
const MOST_KEPT = 1_000_000;

/**
 * Sections cost less when they are read in order. So a connection that is used again, and has met
 * this many, reads the rest at once, unless there are so many that the pause would be felt.
 */
const READS_ALL = { after: 5000, upTo: 250_000 };

/** Sets and columns are several times slower with an id that V8 holds as a fraction. */
const whole = (id = 0): number => id >>> 0;

/** What holds for one state of the cache. */
class Texts {
  readonly version: string;
  /** In words. */
  readonly lengths = new NumbersById();
  /** One record of each. A text has none while it is unfinished, or waits to be removed. */
  readonly records = new NumbersById();
  /** All records of those that have several. */
  readonly copies = new Map<number, number[]>();
  meanLength: number | undefined;

  constructor(version: string) {
    this.version = version;
  }
}

export class KnownSections {
  static readonly #byConnection = new WeakMap<Connection, KnownSections>();

  readonly #db: Connection;
  readonly #textIds = new NumbersById();
  readonly #lengths = new NumbersById();
  /** Places in `#guesses`. */
  readonly #languages = new NumbersById();
  readonly #guesses: string[] = [];
  #texts: Texts;
  #hasReadAll = false;

  private constructor(db: Connection, texts: Texts) {
    this.#db = db;
    this.#texts = texts;
  }

  /** For the cache as the connection sees it now. */
  static of(db: Connection): KnownSections {
    const version = [db.value('PRAGMA data_version'), db.value('SELECT total_changes()')].join();
    let known = KnownSections.#byConnection.get(db);
    if (!known || known.#textIds.size > MOST_KEPT)
      KnownSections.#byConnection.set(db, (known = new KnownSections(db, new Texts(version))));
    if (known.#texts.version !== version) known.#texts = new Texts(version);
    if (!known.#hasReadAll && known.#textIds.size >= READS_ALL.after) known.#readAll();
    return known;
  }

  #readAll(): void {
    this.#hasReadAll = true;
    const sql = 'SELECT json_group_array(id) FROM (SELECT id FROM sections ORDER BY id LIMIT ?)';
    const [ids] = this.#db.lists<[number[]]>(sql, READS_ALL.upTo + 1);
    if (ids.length <= READS_ALL.upTo) this.read(ids);
  }

  #readSections(ids: readonly number[]): void {
    const [sections, texts, lengths, languages] = this.#db.lists<
      [number[], number[], number[], string[]]
    >(
      `SELECT json_group_array(sections.id), json_group_array(text), json_group_array(length),
         json_group_array(language) FROM json_each(?) CROSS JOIN sections ON sections.id = value`,
      JSON.stringify(ids),
    );
    sections.forEach((section, at) => {
      const guess = languages[at] ?? '';
      if (!this.#guesses.includes(guess)) this.#guesses.push(guess);
      this.#textIds.set(section, texts[at] ?? 0);
      this.#lengths.set(section, lengths[at] ?? 0);
      this.#languages.set(section, this.#guesses.indexOf(guess));
    });
  }

  #readTexts(ids: readonly number[]): void {
    const [texts, files, found] = this.#db.lists<[number[], number[], number[]]>(
      `SELECT json_group_array(text), json_group_array(files.id), json_group_array(length)
       FROM json_each(?) CROSS JOIN files ON text = value CROSS JOIN texts ON texts.id = text`,
      JSON.stringify(ids),
    );
    const { lengths, records, copies } = this.#texts;
    for (const id of ids) lengths.set(id, 0);
    texts.forEach((text, at) => {
      const [record = 0, first] = [files[at], records.get(text)];
      lengths.set(text, found[at] ?? 0);
      if (first === undefined) records.set(text, record);
      else if (!copies.get(text)?.push(record)) copies.set(text, [first, record]);
    });
  }

  /** Gives those of the sections that exist. The other methods answer for these and their texts. */
  read(sections: readonly number[]): number[] {
    const unknown = sections.filter((id) => !this.#textIds.has(id));
    if (unknown.length > 0) this.#readSections(unknown);
    const existing = sections.filter((id) => this.#textIds.has(id));
    const unread: number[] = [];
    for (const section of existing) {
      const text = this.textOf(section);
      if (!this.#texts.lengths.has(text)) unread.push(text);
    }
    if (unread.length > 0) this.#readTexts([...new Set(unread)]);
    return existing;
  }

  textOf(section: number): number {
    return whole(this.#textIds.get(section));
  }

  /** In words. */
  lengthOf(section: number): number {
    return this.#lengths.get(section) ?? 0;
  }

  /** As `guessLanguage` gave them. */
  languagesOf(section: number): string {
    return this.#guesses[this.#languages.get(section) ?? 0] ?? '';
  }

  recordsOfText(text: number): readonly number[] {
    const record = this.#texts.records.get(text);
    return record === undefined ? [] : (this.#texts.copies.get(text) ?? [whole(record)]);
  }

  /** Against the mean of the texts that have words. */
  relativeLengthOfText(text: number): number {
    const sql = 'SELECT avg(length) FROM texts WHERE length > 0';
    const mean = (this.#texts.meanLength ??= this.#db.value<number>(sql) ?? 1);
    return (this.#texts.lengths.get(text) ?? 0) / mean;
  }
}
