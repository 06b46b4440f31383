/** A record as the index holds it: two lines of JSON, so that a query parses only the first. */
import type { Fields } from '../model/fields.js';
import { pathKeys } from '../model/record.js';
import type { FileRecord } from '../model/record.js';

/** A record without the keys that the index supplies. Times are epoch milliseconds. */
export interface StoredRecord extends Pick<
  FileRecord,
  'path' | 'size' | 'mime' | 'fields' | 'sources' | 'raw' | 'errors'
> {
  mtime: number;
  indexed: number;
}

/** What one miner gave, and a digest of all that it depended on besides the file's content. */
export type CachedResult = [
  stamp: number,
  fields?: Fields | null,
  inherited?: Fields | null,
  /** The declared fields among `fields` that were taken from the miner's `raw`. */
  fromRaw?: string[],
];

/** What lets a file be merged again without being read again. */
export interface MinerCache {
  /** A digest of the set of miners that was asked. */
  minerSet: number;
  miners: Record<string, CachedResult>;
  /** A digest of how its MIME type was found. Release 0.1 stored none. */
  detection?: number;
}

type Row = [
  string,
  number,
  number,
  number,
  string,
  Fields,
  StoredRecord['sources'],
  StoredRecord['raw'],
  StoredRecord['errors'],
];

export function encodeEntry(stored: StoredRecord, cache: MinerCache): string {
  const { path, size, mtime, indexed, mime, fields, sources, raw, errors } = stored;
  const row: Row = [path, size, mtime, indexed, mime, fields, sources, raw, errors];
  return `${JSON.stringify(row)}\n${JSON.stringify([cache.minerSet, cache.miners, cache.detection])}`;
}

export function storedRecordOf(entry: string): StoredRecord {
  const row = JSON.parse(entry.slice(0, entry.indexOf('\n'))) as Row;
  const [path, size, mtime, indexed, mime, fields, sources, raw, errors] = row;
  return { path, size, mtime, indexed, mime, fields, sources, raw, errors };
}

/** A row up to its fifth item. */
const ROW_START = /^\["(?:[^"\\]|\\.)*",[^"]*"(?:[^"\\]|\\.)*"/s;

/** Several times quicker than `storedRecordOf`. */
export function pathAndTypeOf(entry: string): Pick<StoredRecord, 'path' | 'mime'> {
  const [path, , , , mime] = JSON.parse(`${ROW_START.exec(entry)?.[0]}]`) as Row;
  return { path, mime };
}

export function minerCacheOf(entry: string): MinerCache {
  const [minerSet, miners, detection] = JSON.parse(entry.slice(entry.indexOf('\n'))) as [
    number,
    MinerCache['miners'],
    (number | null)?,
  ];
  return { minerSet, miners, detection: detection ?? undefined };
}

/** File systems hold times that a Date cannot. */
const isoTime = (ms: number): string =>
  new Date(Math.max(-8.64e15, Math.min(ms, 8.64e15))).toISOString();

export function toRecord(stored: StoredRecord, id: number, host: string): FileRecord {
  const { path, size, mime, fields, sources, raw, errors } = stored;
  const [mtime, indexed] = [isoTime(stored.mtime), isoTime(stored.indexed)];
  return { id, host, ...pathKeys(path), size, mtime, indexed, mime, fields, sources, raw, errors };
}
