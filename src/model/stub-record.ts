import { pathKeys } from './record.js';
import type { FileRecord } from './record.js';

const NEVER = new Date(0).toISOString();

/** An empty record for a file that has kept values and that nobody has indexed. */
export function stubOf(id: number, host: string, path: string): FileRecord {
  const unknown = { size: 0, mtime: NEVER, indexed: NEVER, mime: 'application/octet-stream' };
  return { id, host, ...pathKeys(path), ...unknown, fields: {}, sources: {}, raw: {}, errors: [] };
}
