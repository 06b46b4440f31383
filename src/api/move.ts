import type { MoveOptions } from '../edit/move.js';
import type { MoveResult } from '../edit/mover.js';
import { callOnce } from './one-shot.js';

/**
 * Moves files or folders into the folder `destination`, or one of them to that new path. Sidecars,
 * attribute files, extended attributes and ids go along, and nothing is overwritten. What goes wrong
 * with one source is in its result's `errors`.
 */
export function move(
  sources: string | readonly string[],
  destination: string,
  options: MoveOptions = {},
): Promise<MoveResult[]> {
  return callOnce(options, (workspace) => workspace.move(sources, destination, options));
}

/** Gives a file or folder a new name in its folder, as `move` does, and gives its new path. */
export function rename(file: string, name: string, options: MoveOptions = {}): Promise<string> {
  return callOnce(options, (workspace) => workspace.rename(file, name, options));
}
