/**
 * Each block's word terms once more, as plain text. A pattern that starts with a wildcard has no range
 * of terms to look in, and searching this text is far quicker than passing every term with a cursor.
 */
import type { Table } from '../lmdb/open-file.js';
import { keyOf } from './postings.js';
import { END } from './term-parts.js';
import { Term } from './terms.js';

/** A block's terms are spread over this many lists, so that an edit writes little. */
const LISTS = 64;

/** Stands before and after each entry of a list. */
const BETWEEN = '\0';

/** One block's terms are soon passed, and lists would make a small index a tenth larger. */
export const hasWordLists = (block: number): boolean => block > 0;

function listOf(entry: string): number {
  let hash = 0;
  for (let at = entry.indexOf(END); at-- > 0;) hash = (hash * 31 + entry.charCodeAt(at)) % 8191;
  return hash % LISTS;
}

/** The word terms that one block gains and loses in one transaction. */
export class WordListChanges {
  readonly #lists = new Map<number, { added: string; removed: Set<string> }>();

  /** Other terms than those of words are ignored. */
  note(term: string, change: 'added' | 'removed'): void {
    if (!term.startsWith(Term.word)) return;
    const entry = term.slice(Term.word.length);
    const list = listOf(entry);
    let changes = this.#lists.get(list);
    if (!changes) this.#lists.set(list, (changes = { added: '', removed: new Set() }));
    if (change === 'added') changes.added += entry + BETWEEN;
    else changes.removed.add(entry);
  }

  write(table: Table, block: number): void {
    for (const [list, { added, removed }] of this.#lists) {
      const key = keyOf(block, Term.wordList + String(list));
      const stored = table.getBinaryFast(key);
      let text = stored?.toString('utf8', 0, stored.length) ?? BETWEEN;
      if (removed.size > 0) {
        const kept = text.split(BETWEEN).filter((entry) => !removed.has(entry));
        text = kept.join(BETWEEN);
      }
      text += added;
      if (text === BETWEEN) table.removeSync(key);
      else table.putSync(key, Buffer.from(text));
    }
  }
}

/** The entries of a list that hold `needle`, which is not empty. Each is `word|label`. */
export function* entriesWith(list: Buffer, needle: string): Generator<string> {
  // The buffer is lmdb's own and is larger than its `length` says.
  const text = list.toString('utf8', 0, list.length);
  for (let at = text.indexOf(needle); at >= 0; at = text.indexOf(needle, at)) {
    const start = text.lastIndexOf(BETWEEN, at) + 1;
    at = text.indexOf(BETWEEN, at);
    yield text.slice(start, at);
  }
}
