import { inflateSync } from 'node:zlib';
import { pathFromBytes, pathToBytes } from '../../fs/paths.js';
import type { TextSection } from '../../model/document-text.js';
import { messageOf } from '../../model/errors.js';
import type { Connection } from './connection.js';
import { openAtRest, openForReading, TextCacheDamaged } from './file.js';
import type { OpenFile } from './file.js';

/** `pending` waits to be read, `retry` could not be read for now, and `ocr` has been read and waits for OCR. */
export type TextState = 'pending' | 'retry' | 'ocr' | 'done';

/** What the cache knows of one record. */
export interface TextFile {
  /** The record's. */
  id: number;
  path: string;
  /** Whatever tells the stage that this entry is still current. */
  stamp: string;
  state: TextState;
  /** The id of its text. Searches see it in any state. */
  text?: number;
  problems: string[];
}

/** A finished text. */
export interface KnownText {
  id: number;
  problems: string[];
}

interface FileRow extends Pick<TextFile, 'id' | 'stamp' | 'state'> {
  path: Uint8Array;
  text: number | null;
  problems: string | null;
}

const problemsOf = (json: string | null): string[] => (json ? (JSON.parse(json) as string[]) : []);

function fileOf({ id, path, stamp, state, text, problems }: FileRow): TextFile {
  const file = { id, path: pathFromBytes(Buffer.from(path)), stamp, state };
  return { ...file, text: text ?? undefined, problems: problemsOf(problems) };
}

/** Reads the text cache as it was when it was opened, and never waits for the writer. */
export class TextReader {
  /** @internal For the searches of this folder. */
  readonly db: Connection;
  #file: OpenFile | undefined;

  protected constructor(file: OpenFile) {
    this.db = file.db;
    this.#file = file;
  }

  /** Gives nothing if the folder has no cache. This and every method may throw `TextCacheDamaged`. */
  static open(folder: string, { isAtRest = false } = {}): TextReader | undefined {
    const file = isAtRest ? openAtRest(folder) : openForReading(folder);
    return file && new TextReader(file);
  }

  protected meta<Value>(name: string): Value | undefined {
    return this.db.value<Value>('SELECT value FROM meta WHERE name = ?', name);
  }

  /** The `identity` of the index whose ids and change log this follows. */
  get indexIdentity(): string | undefined {
    return this.meta('index');
  }

  /** The place in the change log up to which each change is noted here, if only as pending. */
  get cursor(): number {
    return this.meta<number>('cursor') ?? 0;
  }

  #files(condition: string, ...values: (string | number | Uint8Array)[]): TextFile[] {
    return this.db.rows<FileRow>(`SELECT * FROM files WHERE ${condition}`, ...values).map(fileOf);
  }

  file(id: number): TextFile | undefined {
    return this.#files('id = ?', id)[0];
  }

  fileAt(path: string): TextFile | undefined {
    return this.#files('path = ?', pathToBytes(path))[0];
  }

  /** In the order of their ids, from the first above `after`. */
  files(after: number, limit: number): TextFile[] {
    return this.#files('id > ? ORDER BY id LIMIT ?', after, limit);
  }

  /** The same for those in one state. */
  waiting(state: Exclude<TextState, 'done'>, after: number, limit: number): TextFile[] {
    const condition = `state <> 'done' AND state = ? AND id > ? ORDER BY id LIMIT ?`;
    return this.#files(condition, state, after, limit);
  }

  countWaiting(state: Exclude<TextState, 'done'>): number {
    const sql = `SELECT count(*) FROM files WHERE state <> 'done' AND state = ?`;
    return this.db.value<number>(sql, state) ?? 0;
  }

  /** How many files have words, and how many have problems. It passes all files. */
  counts(): { withText: number; withProblems: number } {
    const [counts = { withText: 0, withProblems: 0 }] = this.db.rows<
      ReturnType<TextReader['counts']>
    >(`SELECT count(*) FILTER (WHERE length > 0) AS withText, count(problems) AS withProblems
       FROM files LEFT JOIN texts ON texts.id = files.text`);
    return { ...counts };
  }

  textWithKey(key: string): KnownText | undefined {
    const sql = 'SELECT text, problems FROM keys WHERE key = ?';
    const [row] = this.db.rows<{ text: number; problems: string | null }>(sql, key);
    return row && { id: row.text, problems: problemsOf(row.problems) };
  }

  /** The keys that start with this, which is ASCII. */
  keysFrom(start: string): string[] {
    const sql = 'SELECT json_group_array(key) FROM keys WHERE key >= ? AND key < ?';
    return this.db.lists<[string[]]>(sql, start, `${start}\x7f`)[0];
  }

  keyOf(text: number): string | undefined {
    return this.db.value<string>('SELECT key FROM keys WHERE text = ?', text);
  }

  recognizedPage(key: string): string | undefined {
    return this.db.value<string>('SELECT words FROM recognized WHERE key = ?', key);
  }

  /** The ids of a text's sections, in order. */
  sectionIds(text: number): number[] {
    const sql = 'SELECT json_group_array(id ORDER BY id) FROM sections WHERE text = ?';
    return this.db.lists<[number[]]>(sql, text)[0];
  }

  section(id: number): TextSection {
    const [row] = this.db.rows<{ page: number | null; part: string | null; body: Uint8Array }>(
      'SELECT page, part, body FROM bodies WHERE id = ?',
      id,
    );
    if (!row) throw new TextCacheDamaged(this.db.path, 'a section is missing');
    const { page, part, body } = row;
    try {
      const text = inflateSync(body).toString();
      return { text, ...(page !== null && { page }), ...(part !== null && { part }) };
    } catch (error) {
      throw new TextCacheDamaged(this.db.path, messageOf(error), error);
    }
  }

  /** With its other readings. */
  sectionAsWritten(id: number): TextSection {
    const otherReadings = this.db.value<string>('SELECT readings FROM bodies WHERE id = ?', id);
    return { ...this.section(id), otherReadings };
  }

  /** The text of a record, a section at a time. */
  *sectionsOf(record: number): Generator<TextSection> {
    const text = this.file(record)?.text;
    for (const id of text === undefined ? [] : this.sectionIds(text)) yield this.section(id);
  }

  close(): void {
    const file = this.#file;
    this.#file = undefined;
    file?.close();
  }
}
