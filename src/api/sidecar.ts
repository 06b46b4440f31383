import type { IndexOptions } from '../config/config.js';
import type { Raw } from '../model/record.js';
import type { WriterOptions } from '../workspace/writer.js';
import { callOnce } from './one-shot.js';

/** The keys of a file's YAML sidecar, with every value as text; undefined if it has none. */
export function readSidecar(file: string, options: IndexOptions = {}): Promise<Raw | undefined> {
  return callOnce(options, (workspace) => workspace.readSidecar(file));
}

/**
 * Makes `keys` all that a file's YAML sidecar holds, keeping its comments and its order. With no
 * keys the sidecar is deleted. The file itself need not exist.
 */
export function writeSidecar(
  file: string,
  keys: Readonly<Raw>,
  options: WriterOptions = {},
): Promise<void> {
  return callOnce(options, (workspace) => workspace.writeSidecar(file, keys, options));
}

/** Removes a file's YAML sidecar, hidden or visible. */
export function deleteSidecar(file: string, options: WriterOptions = {}): Promise<void> {
  return callOnce(options, (workspace) => workspace.deleteSidecar(file, options));
}
