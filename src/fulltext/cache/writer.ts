import { pathToBytes } from '../../fs/paths.js';
import { openForWriting } from './file.js';
import { TextReader } from './reader.js';
import type { KnownText, TextFile } from './reader.js';
import type { StoredSection } from './stored-section.js';

/** One step of `tidy` removes this many sections, or writes this many pages of the word index. */
const STEP = { sections: 1000, pages: 1000 };

/** A cache up to this size is rewritten after a removal, which takes under a second. */
const SMALL_BYTES = 32 * 2 ** 20;

const jsonOf = (problems: readonly string[]): string | null =>
  problems.length > 0 ? JSON.stringify(problems) : null;

/**
 * The one way to change the text cache, for the holder of the index's writer lock. All calls block. A
 * thread that is terminated during one aborts the process, so its thread must end by itself.
 */
export class TextWriter extends TextReader {
  /** The texts that are begun, and neither finished nor abandoned. */
  readonly #unfinished = new Set<number>();
  /** FTS5 writes out its buffer whenever a statement with a trigger runs, so it gets its rows last. */
  #newWords: [id: number, own: string, other: string][] = [];

  /**
   * Makes the cache if there is none. If it followed another index, it forgets its files and its cursor,
   * and keeps the texts until the next `tidy`, so that the new records can take them up.
   */
  static follow(folder: string, indexIdentity: string): TextWriter {
    const writer = new TextWriter(openForWriting(folder));
    try {
      if (writer.indexIdentity !== indexIdentity) writer.#startOver(indexIdentity);
      return writer;
    } catch (error) {
      writer.close();
      throw error;
    }
  }

  #startOver(indexIdentity: string): void {
    this.transact(() => {
      this.db.run('DELETE FROM files');
      this.setMeta('index', indexIdentity);
      this.setCursor(0);
    });
  }

  /** Makes the calls in `change` one transaction, which a throw undoes. Megabytes at a time are quickest. */
  transact<Result>(change: () => Result): Result {
    if (this.db.isInTransaction) return change();
    this.db.exec('BEGIN IMMEDIATE');
    try {
      const result = change();
      for (const row of this.#newWords)
        this.db.run('INSERT INTO words (rowid, own, other) VALUES (?, ?, ?)', ...row);
      this.db.exec('COMMIT');
      return result;
    } catch (error) {
      if (this.db.isInTransaction) this.db.exec('ROLLBACK');
      throw error;
    } finally {
      this.#newWords = [];
    }
  }

  protected setMeta(name: string, value: string | number): void {
    this.db.run('REPLACE INTO meta VALUES (?, ?)', name, value);
  }

  setCursor(sequence: number): void {
    this.setMeta('cursor', sequence);
  }

  /** Takes the place of the entries with its id or its path. Its text must be a finished one. */
  putFile({ id, path, stamp, state, text, problems }: TextFile): void {
    const values = [id, pathToBytes(path), stamp, state, text ?? null, jsonOf(problems)];
    this.db.run('REPLACE INTO files VALUES (?, ?, ?, ?, ?, ?)', ...values);
  }

  removeFile(id: number): void {
    this.db.run('DELETE FROM files WHERE id = ?', id);
  }

  /** Gives the id of a new text. Several may be written at once, each over many transactions. */
  beginText(): number {
    return this.transact(() => {
      const text = this.db.run('INSERT INTO texts DEFAULT VALUES');
      this.db.run('INSERT INTO unused VALUES (?)', text);
      this.#unfinished.add(text);
      return text;
    });
  }

  addSection(text: number, section: StoredSection): void {
    const { length, language, page = null, part = null, body, own, other } = section;
    const readings = section.otherReadings?.toWellFormed() ?? null;
    this.transact(() => {
      const sql = 'INSERT INTO sections (text, length, language) VALUES (?, ?, ?)';
      const id = this.db.run(sql, text, length, language);
      this.db.run('INSERT INTO bodies VALUES (?, ?, ?, ?, ?)', id, page, part, body, readings);
      this.#newWords.push([id, own, other]);
    });
  }

  addRecognizedPage(text: number, file: number, key: string, words: string): void {
    this.db.run('REPLACE INTO recognized VALUES (?, ?, ?, ?)', key, file, text, words);
  }

  /**
   * `key` stands for the file's content and its reader. If another text has got that key meanwhile, that
   * one is given. Hand the id to `putFile` before the next `tidy`.
   */
  finishText(text: number, key: string, problems: readonly string[]): KnownText {
    this.#unfinished.delete(text);
    const known = this.textWithKey(key);
    if (!known) this.db.run('INSERT INTO keys VALUES (?, ?, ?)', text, key, jsonOf(problems));
    return known ?? { id: text, problems: [...problems] };
  }

  /** Leaves a text to `tidy`, as a crash does. */
  abandonText(text: number): void {
    this.#unfinished.delete(text);
  }

  /**
   * Takes one short step in removing the texts that no file has and in giving their space back, and says
   * whether more is to do. Call it when no file is pending: a moved file may yet take up such a text.
   */
  tidy(): boolean {
    if (this.transact(() => this.#removeUnused() || this.#merge())) return true;
    this.db.run(`DELETE FROM recognized WHERE rowid IN (SELECT rowid FROM recognized
      WHERE text NOT IN (SELECT id FROM texts)
        AND file NOT IN (SELECT id FROM files WHERE state <> 'done'))`);
    this.db.exec('PRAGMA incremental_vacuum');
    this.db.checkpoint();
    return false;
  }

  #removeUnused(): boolean {
    const { db } = this;
    db.run('DELETE FROM unused WHERE EXISTS (SELECT 1 FROM files WHERE text = unused.text)');
    const texts = db
      .rows<{ text: number }>('SELECT text FROM unused LIMIT ?', STEP.sections)
      .filter(({ text }) => !this.#unfinished.has(text));
    const removed: number[] = [];
    for (const { text } of texts) {
      db.run('DELETE FROM keys WHERE text = ?', text);
      const sql = `DELETE FROM sections WHERE id IN (SELECT id FROM sections WHERE text = ? LIMIT ?)
        RETURNING id`;
      for (const { id } of db.rows<{ id: number }>(sql, text, STEP.sections - removed.length))
        removed.push(id);
      if (removed.length === STEP.sections) break;
      db.run('DELETE FROM texts WHERE id = ?', text);
      db.run('DELETE FROM unused WHERE text = ?', text);
    }
    for (const id of removed) db.run('DELETE FROM words WHERE rowid = ?', id);
    if (removed.length > 0) this.setMeta('hasRemovedWords', 1);
    return texts.length > 0;
  }

  /** FTS5 only marks the words of a removed row. They go when their segment is merged, which it does
   * once a tenth of a level's rows are removed (its `deletemerge`). */
  #merge(): boolean {
    const { db } = this;
    const sql = 'SELECT page_count * page_size FROM pragma_page_count, pragma_page_size';
    if (this.meta('hasRemovedWords') && Number(db.value(sql)) <= SMALL_BYTES) {
      db.run(`INSERT INTO words (words) VALUES ('optimize')`);
      this.setMeta('hasRemovedWords', 0);
    }
    const changes = (): number => db.value<number>('SELECT total_changes()') ?? 0;
    const before = changes();
    db.run(`INSERT INTO words (words, rank) VALUES ('merge', ?)`, STEP.pages);
    // This is how FTS5's manual tells that a merge found work.
    return changes() - before >= 2;
  }
}
