import { TextCacheDamaged } from './cache/file.js';
import type { TextReader } from './cache/reader.js';

const PAGE = 1000;

/** Reads the whole cache, and throws `TextCacheDamaged` unless all of it is sound. */
export function verifyCache(cache: TextReader): void {
  const { db } = cache;
  const verdict = db.value<string>('PRAGMA integrity_check(1)');
  if (verdict !== 'ok') throw new TextCacheDamaged(db.path, String(verdict).replace(/\s+/g, ' '));
  // SQLite has no checksums, but each compressed section has one.
  const sql = 'SELECT id FROM sections WHERE id > ? ORDER BY id LIMIT ?';
  for (let after: number | undefined = 0; after !== undefined;) {
    const rows: { id: number }[] = db.rows(sql, after, PAGE);
    for (const { id } of rows) cache.section(id);
    after = rows.at(-1)?.id;
  }
}
