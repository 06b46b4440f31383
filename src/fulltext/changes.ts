/** What the changes of the index mean for the text cache. Nothing here reads a file or writes. */
import { pathAndTypeOf } from '../db/entry.js';
import type { IndexReader } from '../db/reader.js';
import type { Fingerprint } from '../fs/fingerprint.js';
import { Digest } from '../model/digest.js';
import type { TextFile, TextReader } from './cache/reader.js';
import type { TextJob } from './extract/job.js';
import { awaitsOcr, isKeyCurrent } from './keys.js';
import type { TextScope } from './scope.js';
import type { Note } from './writing/messages.js';

/** A record that is to have text. */
export interface Wanted extends TextJob {
  id: number;
  readerStamp: number;
  /** While this is the same, so is the file's text. */
  stamp: string;
}

export function stampOf({ ino, size, mtime, ctime }: Fingerprint, readerStamp: number): string {
  const digest = new Digest().number(ino).number(size).number(mtime).number(ctime);
  return digest.number(readerStamp).value().toString(36);
}

/** Undefined if there is no such record, or it is to have no text. */
export function wantedOf(db: IndexReader, scope: TextScope, id: number): Wanted | undefined {
  const entry = db.entry(id);
  const file = entry === undefined ? undefined : pathAndTypeOf(entry);
  const readerStamp = file && scope.readerStampOf(file);
  if (!file || readerStamp === undefined || scope.whyLeftOut(file)) return undefined;
  const fingerprint = db.tree.file(file.path);
  if (!fingerprint?.size) return undefined;
  const stamp = stampOf(fingerprint, readerStamp);
  return { ...file, id, fingerprint, readerStamp, stamp, ocr: scope.ocrOf(file.path) };
}

/** Whether a file's entry is what reading it under today's limits, encoding and OCR would give. */
export function fitsSettings(cache: TextReader, file: TextFile, scope: TextScope): boolean {
  const key = file.text === undefined ? undefined : cache.keyOf(file.text);
  return key === undefined
    ? file.problems.length === 0
    : isKeyCurrent(key, scope.config, scope.ocrOf(file.path));
}

/** An entry that has been read waits for OCR, or not, as the settings for its place now have it. */
function withOcrState(cache: TextReader, file: TextFile, { ocr }: Wanted): TextFile {
  const { text, state } = file;
  const isPlain = state === 'done' && !ocr && file.problems.length === 0;
  if (text === undefined || isPlain || state === 'pending' || state === 'retry') return file;
  const key = cache.keyOf(text);
  if (key === undefined) return file;
  // A failed OCR leaves a problem that is not the text's own.
  const problems = cache.textWithKey(key)?.problems ?? [];
  const next = awaitsOcr(key, ocr) ? 'ocr' : 'done';
  const isSame = next === state && problems.length === file.problems.length;
  return isSame ? file : { ...file, state: next, problems };
}

export interface Comparison {
  db: IndexReader;
  cache: TextReader | undefined;
  scope: TextScope;
}

/** What brings the cache's entry for a record up to date. A changed file keeps its text until it is read. */
export function noteFor({ db, cache, scope }: Comparison, id: number): Note | undefined {
  const [wanted, known] = [wantedOf(db, scope, id), cache?.file(id)];
  if (!wanted) return known && { kind: 'remove', id };
  const { path, stamp } = wanted;
  const isCurrent =
    cache &&
    known?.stamp === stamp &&
    (known.state === 'pending' ||
      (known.state === 'retry'
        ? known.path === path
        : fitsSettings(cache, { ...known, path }, scope)));
  if (isCurrent) {
    const file = withOcrState(cache, known.path === path ? known : { ...known, path }, wanted);
    return file === known ? undefined : { kind: 'put', file };
  }
  const text = known?.text;
  return { kind: 'put', file: { id, path, stamp, state: 'pending', text, problems: [] } };
}
