/** What records are sorted by, in a form that `<` compares. */
import { pathToBytes } from '../../fs/paths.js';
import type { FileRecord } from '../../model/record.js';
import { sortKeysOf } from '../../query/evaluate/order.js';
import type { Scalar } from '../../query/evaluate/subjects.js';
import type { Sort } from '../../query/tree.js';
import { isKey, numberPrefixes, periodPrefix, valuePrefix } from '../search/subjects.js';
import type { Database } from '../tables/database.js';
import { BLOCK_SIZE } from '../terms/bits.js';
import { END, numberFromCode, secondOf } from '../terms/term-parts.js';
import { Column, offsetOf, runsOf, scanTerms } from './column.js';
import type { Ids } from './column.js';
import { pathOf, recordOf, unlistedIn } from './reading.js';

/** All numbers, or all texts. */
export interface Keys {
  [at: number]: Scalar;
  length: number;
  slice(): Keys;
}

export interface KeyChoice extends Omit<Sort, 'next'> {
  /** A time to the second, which is all that its term holds. */
  isRough?: boolean;
}

function prefixesOf({ subject, by, isRough }: KeyChoice): string[] {
  if (isKey(subject, 'mtime', 'indexed') && !isRough) return [];
  if (by === 'number') return numberPrefixes(subject);
  return [(by === 'text' ? valuePrefix : periodPrefix)(subject) ?? []].flat();
}

/** With one character for each byte, texts compare as their bytes do. */
const bytewise = (text: string): string =>
  /[^\0-\x7f]/.test(text) ? pathToBytes(text).toString('latin1') : text;

export class KeyColumn extends Column<Keys> {
  readonly #choice: KeyChoice;
  /** The key of a record that has none: it comes after all others. */
  readonly #last: Scalar;

  constructor(choice: KeyChoice) {
    super();
    this.#choice = choice;
    const [lowest, highest] = choice.by === 'text' ? ['', '\uffff'] : [-Infinity, Infinity];
    this.#last = choice.descending ? lowest : highest;
  }

  /** The form that one of `sortKeysOf` has here. */
  keyFor(key: Scalar | undefined): Scalar {
    if (key === undefined) return this.#last;
    // The empty text stands for no key. No folded text or path starts with a NUL.
    if (typeof key === 'string') return bytewise(key) || '\0';
    return this.#choice.isRough ? secondOf(key) : key;
  }

  #keys(length: number): Keys {
    return this.#choice.by === 'text' ? new Array<string>(length) : new Float64Array(length);
  }

  /** In the order of `ids`. */
  keysOf(db: Database, ids: Ids): Keys {
    const keys = this.#keys(ids.length);
    let next = 0;
    for (const [block, own] of runsOf(ids)) {
      const cells = this.cellsOf(db, block, own);
      for (let at = 0; at < own.length; at++)
        keys[next++] = cells[offsetOf(own[at] ?? 0)] ?? this.#last;
    }
    return keys;
  }

  protected emptyCells(): Keys {
    const last = this.#last;
    return typeof last === 'string'
      ? new Array<string>(BLOCK_SIZE).fill(last)
      : new Float64Array(BLOCK_SIZE).fill(last);
  }

  protected readTerms(db: Database, block: number): { cells: Keys; unclear: number[] } | undefined {
    const { subject, by, descending } = this.#choice;
    const prefixes = prefixesOf(this.#choice);
    if (prefixes.length === 0) return undefined;
    const cells = this.emptyCells();
    const read = (rest: string): Scalar => {
      const first = by === 'number' ? rest : rest.slice(0, rest.indexOf(END));
      return by === 'text' ? this.keyFor(first) : numberFromCode(first);
    };
    const add = (offset: number, key: Scalar): void => {
      const held = cells[offset] ?? this.#last;
      if (descending ? key > held : key < held) cells[offset] = key;
    };
    for (const prefix of prefixes) scanTerms(db, block, prefix, read, add);
    return { cells, unclear: by === 'text' ? unlistedIn(db, block, subject) : [] };
  }

  protected readRecord(db: Database, id: number, cells: Keys): void {
    const record = isKey(this.#choice.subject, 'path', 'name', 'id')
      ? ({ id, path: pathOf(db, id) } as FileRecord)
      : recordOf(db, id);
    cells[offsetOf(id)] = this.keyFor(record && sortKeysOf(record, this.#choice)[0]);
  }
}
