import { codeOf, MetamineError, reasonOf } from '../model/errors.js';
import type { FieldChanges, TagChange } from '../model/scribe.js';

/** What one scribe wrote for a file. */
export interface FieldWrite {
  scribe: string;
  /** The values that its place now holds. Null was removed; an empty text stops inheritance. */
  changes: FieldChanges;
  /** The files that it changed, made or deleted. */
  paths: string[];
  /** The native values that had to change with the fields. Absent if there are none. */
  alsoChanged?: TagChange[];
}

/** What happened to one file or folder. With no writes and no errors, it was as asked already. */
export interface EditResult {
  /** Absolute, with links resolved. */
  path: string;
  writes: FieldWrite[];
  /** What the written fields showed before; null for none. Absent if nothing was written. */
  old?: FieldChanges;
  /** What is worth knowing, such as why a scribe was passed over. */
  notes: string[];
  /** What could not be done. */
  errors: MetamineError[];
}

/** Any fault as an error that names the file. */
export function faultAt(path: string, cause: unknown): MetamineError {
  const missing = codeOf(cause) === 'ENOENT' ? 'NOT_FOUND' : 'IO';
  const code = cause instanceof MetamineError ? cause.code : missing;
  const reason = reasonOf(cause);
  return new MetamineError(code, reason.startsWith(path) ? reason : `${path}: ${reason}`, {
    cause,
  });
}
