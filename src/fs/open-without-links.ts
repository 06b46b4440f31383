import { closeSync, constants, openSync } from 'node:fs';
import { osPath } from './paths.js';

const { O_DIRECTORY, O_NOCTTY, O_NOFOLLOW, O_NONBLOCK, O_RDONLY } = constants;
/** Linux: needs no right to list the folder. */
const O_PATH = 0o10000000;
/** macOS. */
const O_NOFOLLOW_ANY = 0x20000000;

/** Without O_NONBLOCK, a FIFO put in a file's place would block the thread. */
const FOR_READING = O_RDONLY | O_NONBLOCK | O_NOCTTY;

/** Opens an absolute path for reading. Fails with ELOOP or ENOTDIR if any name in it is a link. */
export function openWithoutLinks(path: string): number {
  if (process.platform === 'darwin') return openSync(osPath(path), FOR_READING | O_NOFOLLOW_ANY);
  const names = path.split('/').slice(1);
  let fd = openSync('/', O_PATH);
  for (const [at, name] of names.entries()) {
    const folder = fd;
    const flags = at < names.length - 1 ? O_PATH | O_DIRECTORY : FOR_READING;
    try {
      // Node has no `openat`. This path starts at the open folder, whatever has taken its name since.
      fd = openSync(osPath(`/proc/self/fd/${folder}/${name}`), flags | O_NOFOLLOW);
    } finally {
      closeSync(folder);
    }
  }
  return fd;
}
