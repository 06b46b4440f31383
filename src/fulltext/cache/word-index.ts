/** Asks the FTS5 table. Only `phraseOf` makes its syntax, and it puts each word in quotes. */
import type { TextSection } from '../../model/document-text.js';
import type { Connection } from './connection.js';
import { KnownSections } from './known-sections.js';
import type { TextReader } from './reader.js';
import { GAP } from './stored-section.js';

/** An expression in FTS5's query language. */
export type Match = string & { readonly isMatch: true };

/** Words in a row. One that ends in `*` need only start a word. */
export function phraseOf(words: readonly string[]): Match {
  const quoted = (word: string): string =>
    `"${word.replace(/\*$/, '').replaceAll('"', '""')}"${word.endsWith('*') ? ' *' : ''}`;
  return words.map(quoted).join(' + ') as Match;
}

export const combined = (operator: 'AND' | 'OR' | 'NOT', parts: readonly Match[]): Match =>
  parts.map((part) => `(${part})`).join(` ${operator} `) as Match;

export const amongOtherWordings = (match: Match): Match => `other : (${match})` as Match;

/** The constants of FTS5's `bm25`, and the weight that it gives to a phrase that half of all rows have. */
export const BM25 = { k1: 1.2, b: 0.75, leastWeight: 1e-6 };

/** Whole numbers are much quicker to fetch. */
const SCALE = 1e13;

/** SQLite's variable-length numbers, as far as they stay below 2^53. */
function numbersIn(bytes: Uint8Array): number[] {
  const numbers: number[] = [];
  let number = 0;
  for (const byte of bytes) {
    number = number * 128 + (byte & 127);
    if (byte > 127) continue;
    numbers.push(number);
    number = 0;
  }
  return numbers;
}

export class WordIndex {
  readonly known: KnownSections;
  readonly #db: Connection;
  readonly #reader: TextReader;

  constructor(reader: TextReader) {
    this.#db = reader.db;
    this.#reader = reader;
    this.known = KnownSections.of(reader.db);
  }

  /** In the order of their ids. Some may be of texts that no file has. */
  sections(match: Match): number[] {
    const sql = 'SELECT json_group_array(rowid) FROM words WHERE words MATCH ?';
    return this.known.read(this.#db.lists<[number[]]>(sql, match)[0]);
  }

  /**
   * How often one phrase stands in each of `wanted`, which are some of its `total` sections, in order. FTS5
   * tells that only through `bm25`, whose formula is solved for it here. Its score is no use as it is:
   * it is of a section and not of a document, and its averages go on counting removed rows.
   */
  counts(phrase: Match, wanted: readonly number[], total: number): number[] {
    if (wanted.length === 0) return [];
    const { k1, b, leastWeight } = BM25;
    const averages = this.#db.value<Uint8Array>('SELECT block FROM words_data WHERE id = 1');
    const [rows = 1, own = 0, other = 0] = numbersIn(averages ?? new Uint8Array());
    const rarity = Math.log((rows - total + 0.5) / (total + 0.5));
    const most = (rarity > 0 ? rarity : leastWeight) * (k1 + 1) * SCALE;
    // The plus keeps FTS5 from starting anew for each id, and the limit keeps `bm25` out of the aggregate.
    const [scores] = this.#db.lists<[number[]]>(
      `SELECT json_group_array(score) FROM (
         SELECT CAST(bm25(words, 1, 0) * -${SCALE} AS INTEGER) AS score FROM words
         WHERE words MATCH ?1 AND (?2 IS NULL OR +rowid IN (SELECT value FROM json_each(?2))) LIMIT -1)`,
      phrase,
      wanted.length === total ? null : JSON.stringify(wanted),
    );
    return wanted.map((section, at) => {
      const score = scores[at] ?? 0;
      const damping = k1 * (1 - b + (b * this.known.lengthOf(section) * rows) / (own + other));
      // A match that only another wording has scores nothing.
      return Math.max(1, Math.round((damping * score) / Math.max(1, most - score)));
    });
  }

  /** The section that a phrase may reach back into: of the same text, and the same part. */
  sectionBefore(id: number): TextSection | undefined {
    const before = this.#db.value<number>(
      `SELECT id FROM bodies WHERE part IS (SELECT part FROM bodies WHERE id = ?1) AND id = (
         SELECT max(id) FROM sections
         WHERE id < ?1 AND text = (SELECT text FROM sections WHERE id = ?1))`,
      id,
    );
    return before === undefined ? undefined : this.#reader.section(before);
  }

  recordsWithWords(): number[] {
    const sql = `SELECT json_group_array(files.id) FROM files JOIN texts ON texts.id = text
      WHERE length > 0`;
    return this.#db.lists<[number[]]>(sql)[0];
  }

  /** The words that fit a pattern, which starts with `start`. Some may be left from removed texts. */
  wordsFitting(start: string, pattern: string): string[] {
    const sql = `SELECT json_group_array(term) FROM vocabulary
      WHERE term >= ? AND term <= ? AND term GLOB ? AND term <> '${GAP}'`;
    return this.#db.lists<[string[]]>(sql, start, `${start}\u{10ffff}`, pattern)[0];
  }

  /** Those that any section seems to be in. */
  languages(): string[] {
    const sql = 'SELECT json_group_array(language) FROM totals WHERE sections > 0';
    const [guesses] = this.#db.lists<[string[]]>(sql);
    return [...new Set(guesses.flatMap((guess) => guess.match(/\S+/g) ?? []))];
  }
}
