/** What programs and systems leave among a user's files. A `!` rule brings each back. */
import { closeSync } from 'node:fs';
import { regularFileAt } from '../fs/listing.js';
import { childOf } from '../fs/paths.js';
import { openRegular, readInto } from '../fs/small-file.js';
import { isSystemError } from '../model/errors.js';

const FOLDERS = new Set([
  ...['node_modules', '__pycache__'],
  // Thumbnails, bins and snapshots of Synology and QNAP.
  ...['@eaDir', '#recycle', '#snapshot', '@Recycle', '@Recently-Snapshot', '@__thumb'],
  ...['$RECYCLE.BIN', '$Recycle.Bin', 'RECYCLER', 'System Volume Information'],
  ...['lost+found', '__MACOSX', 'Network Trash Folder'],
]);

const FILES = new Set([
  ...['Thumbs.db', 'thumbs.db', 'ehthumbs.db', 'ehthumbs_vista.db', 'desktop.ini', 'Desktop.ini'],
  // The custom icon of a folder on macOS.
  'Icon\r',
]);

export const isLeftOutByName = (name: string, isFolder: boolean): boolean =>
  (isFolder ? FOLDERS : FILES).has(name);

/** The Cache Directory Tagging Specification: a tag counts only if it starts with this. */
const CACHE_SIGNATURE = 'Signature: 8a477f597d28d172789f06886806bc55';

function isCacheTag(path: string): boolean {
  if (!regularFileAt(path)) return false;
  try {
    const { fd } = openRegular(path);
    try {
      return readInto(fd, Buffer.alloc(CACHE_SIGNATURE.length), 0).toString() === CACHE_SIGNATURE;
    } finally {
      closeSync(fd);
    }
  } catch (error) {
    if (!isSystemError(error)) throw error;
    return false;
  }
}

/** The names that say what their folder is. */
const MARKERS = new Map<string, { kind: string; counts: (path: string) => boolean }>([
  ['CACHEDIR.TAG', { kind: 'a cache', counts: isCacheTag }],
  ['pyvenv.cfg', { kind: 'a virtual environment', counts: (path) => !!regularFileAt(path) }],
  [
    'conda-meta',
    { kind: 'a virtual environment', counts: (path) => !!regularFileAt(childOf(path, 'history')) },
  ],
]);

export const isMarker = (name: string): boolean => MARKERS.has(name);

/** Why a folder that holds these names is left out, if it is. */
export function reasonByMarker(folder: string, names: readonly string[]): string | undefined {
  const name = names.find((one) => MARKERS.get(one)?.counts(childOf(folder, one)));
  return name && `it holds ${name}, and ${MARKERS.get(name)?.kind} is left out by default`;
}
