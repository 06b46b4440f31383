/** What a store that keeps text needs of the cache: its changes, and the length of a text. */
import type { TextReader } from './reader.js';

/** Names the latest change. There is none in a cache that never had a file. */
export const headOf = ({ db }: TextReader): string | undefined =>
  db.value<string>(`SELECT sequence || ' ' || mark FROM changes ORDER BY sequence DESC LIMIT 1`);

/** The records whose entries were written since an earlier head. Undefined if that is too old, or another cache's. */
export function changedSince({ db }: TextReader, head: string): number[] | undefined {
  const sequence = parseInt(head) || 0;
  const known = `SELECT sequence || ' ' || mark FROM changes WHERE sequence = ?`;
  if (db.value(known, sequence) !== head) return undefined;
  const sql = 'SELECT json_group_array(DISTINCT file) FROM changes WHERE sequence > ?';
  return db.lists<[number[]]>(sql, sequence)[0];
}

/** In words. */
export const lengthOf = ({ db }: TextReader, text: number): number =>
  db.value<number>('SELECT length FROM texts WHERE id = ?', text) ?? 0;
