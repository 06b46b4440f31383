import { pathFromBytes, pathToBytes } from '../fs/paths.js';
import type { Fields } from './fields.js';

/** Anything that JSON can hold. */
export type RawValue = string | number | boolean | null | RawValue[] | { [key: string]: RawValue };

/** One miner's native keys. */
export type Raw = Record<string, RawValue>;

/** What is known about one file. */
export interface FileRecord {
  /** Stays the same through renames and moves. 0 for a file that is not in the index. */
  id: number;
  host: string;
  /** Absolute. A byte that is not UTF-8 stands as U+DC00 + byte here, and as U+FFFD in JSON text. */
  path: string;
  /** The path's bytes in base64, only where they are not UTF-8. */
  pathBytes?: string;
  size: number;
  mtime: string;
  indexed: string;
  mime: string;
  fields: Fields;
  /** For each field, the miners that its value came from. */
  sources: Record<string, string[]>;
  raw: Record<string, Raw>;
  errors: { miner: string; message: string }[];
}

/** The `path` key of a record, with `pathBytes` where it is needed. */
export function pathKeys(path: string): Pick<FileRecord, 'path' | 'pathBytes'> {
  return path.isWellFormed() ? { path } : { path, pathBytes: pathToBytes(path).toString('base64') };
}

/** A record as one line of JSON that strict parsers accept. */
export function recordToJson(record: FileRecord): string {
  return JSON.stringify(
    record.pathBytes ? { ...record, path: record.path.toWellFormed() } : record,
  );
}

export function recordFromJson(json: string): FileRecord {
  const record = JSON.parse(json) as FileRecord;
  if (record.pathBytes) record.path = pathFromBytes(Buffer.from(record.pathBytes, 'base64'));
  return record;
}

/** When the record was indexed, in epoch seconds. */
export function timestampOf(record: Pick<FileRecord, 'indexed'>): number {
  return Math.floor(Date.parse(record.indexed) / 1000);
}
