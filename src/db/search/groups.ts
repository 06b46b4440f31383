import { comparePaths } from '../../fs/paths.js';
import type { Table } from '../lmdb/open-file.js';
import { idsOf, postingsIn } from '../terms/postings.js';
import { END } from '../terms/term-parts.js';

interface Cursor {
  block: number;
  terms: Generator<[string, Buffer]>;
  key: string;
  posting: Buffer;
}

/** Merges the blocks' terms under `prefixes` into one order: each first part, and its records. */
export function* groupsOf(
  table: Table,
  blocks: readonly number[],
  prefixes: readonly string[],
  descending: boolean,
): Generator<[key: string, ids: number[]]> {
  /** Sorted so that the next key is at the end. */
  const cursors: Cursor[] = [];

  function advance(block: number, terms: Cursor['terms']): void {
    const next = terms.next();
    if (next.done) return;
    const [rest, posting] = next.value;
    const key = rest.includes(END) ? rest.slice(0, rest.indexOf(END)) : rest;
    let [low, high] = [0, cursors.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (comparePaths(key, cursors[middle]?.key ?? '') > 0 === descending) low = middle + 1;
      else high = middle;
    }
    cursors.splice(low, 0, { block, terms, key, posting });
  }

  try {
    for (const block of blocks) {
      for (const prefix of prefixes)
        advance(block, postingsIn(table, block, { prefix }, descending));
    }
    for (let key; (key = cursors.at(-1)?.key) !== undefined;) {
      const ids: number[] = [];
      for (let cursor; cursors.at(-1)?.key === key && (cursor = cursors.pop());) {
        ids.push(...idsOf(cursor.block, cursor.posting));
        advance(cursor.block, cursor.terms);
      }
      yield [key, ids];
    }
  } finally {
    for (const { terms } of cursors) terms.return(undefined);
  }
}
