/** A cursor says where a page ended in its order, so it holds whatever comes or goes meanwhile. */
import { MetamineError } from '../model/errors.js';
import type { FileRecord } from '../model/record.js';
import { isByPath, sortKeysOf } from '../query/evaluate/order.js';
import type { Scalar } from '../query/evaluate/subjects.js';
import type { Position } from '../query/listing.js';
import type { Sort } from '../query/tree.js';

/** A cursor must fit a URL. The rest of a longer key is taken from its record. */
const LONGEST_KEY = 200;

const encode = (parts: unknown[]): string =>
  Buffer.from(JSON.stringify(parts)).toString('base64url');

function refuse(): never {
  const message = 'the cursor is not from this list in this order; ask for the first page again';
  throw new MetamineError('USAGE', message);
}

function decode(cursor: string): unknown[] {
  try {
    const parts: unknown = JSON.parse(Buffer.from(cursor, 'base64url').toString());
    return Array.isArray(parts) ? parts : refuse();
  } catch {
    return refuse();
  }
}

const stepsOf = (sort: Sort | undefined): Sort[] => (sort ? [sort, ...stepsOf(sort.next)] : []);

const shortened = (key: Scalar | undefined): Scalar | undefined =>
  typeof key === 'string' ? key.slice(0, LONGEST_KEY) : key;

export const positionOf = (
  record: FileRecord,
  sort: Sort | undefined,
  score?: number,
): Position => ({
  keys: sortKeysOf(record, sort),
  path: record.path,
  host: record.host,
  score,
});

/** `order` is any name that tells the order from others. */
export function pageCursor(
  order: string,
  id: number,
  { keys, path, host, score }: Position,
): string {
  return encode([order, id, keys.map(shortened), path, host, score]);
}

export async function readPageCursor(
  cursor: string,
  order: string,
  sort: Sort | undefined,
  recordOf: (id: number) => Promise<FileRecord | undefined>,
): Promise<Position & { id: number }> {
  const [name, id, written, path, host, score] = decode(cursor);
  const steps = stepsOf(sort);
  const fits = (key: unknown, at: number): key is Scalar | null =>
    key === null || typeof key === (steps[at]?.by === 'text' ? 'string' : 'number');
  if (name !== order || typeof id !== 'number' || !Number.isSafeInteger(id) || id < 0) refuse();
  if (typeof path !== 'string' || typeof host !== 'string' || host.includes('\0')) refuse();
  if (!Array.isArray(written) || written.length !== steps.length || !written.every(fits)) refuse();
  if (score !== null && typeof score !== 'number') refuse();
  const isCut = written.some((key) => typeof key === 'string' && key.length === LONGEST_KEY);
  const record = isCut ? await recordOf(id) : undefined;
  const whole = record ? sortKeysOf(record, sort) : [];
  const keys = written.map((key, at) => {
    if (steps[at] && isByPath(steps[at])) return path;
    return shortened(whole[at]) === key ? whole[at] : (key ?? undefined);
  });
  return { id, keys, path, host, score: score ?? undefined };
}

/** The last group that was given. */
export interface DuplicatesPosition {
  size: number;
  sha256: string;
}

export const duplicatesCursor = ({ size, sha256 }: DuplicatesPosition): string =>
  encode([size, sha256]);

export function readDuplicatesCursor(cursor: string): DuplicatesPosition {
  const [size, sha256] = decode(cursor);
  const isHash = typeof sha256 === 'string' && /^\w*$/.test(sha256);
  return typeof size === 'number' && isHash ? { size, sha256 } : refuse();
}
