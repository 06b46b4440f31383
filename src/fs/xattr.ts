/** Extended attributes by descriptor, so that any file name works and errors keep their codes. */
import { codeOf } from '../model/errors.js';
import { libcCall } from './libc.js';
import { pathFromBytes, pathToBytes } from './paths.js';

// macOS has the same calls with further arguments, which are all zero here.
const zeros = (count: number): number[] =>
  process.platform === 'darwin' ? Array<number>(count).fill(0) : [];
const [ONE, TWO] = [zeros(1), zeros(2)];
const more = (extra: number[]): string => extra.map(() => ', int').join('');

const list = libcCall(`intptr_t flistxattr(int, void *, size_t${more(ONE)})`);
const get = libcCall(`intptr_t fgetxattr(int, void *, void *, size_t${more(TWO)})`);
const set = libcCall(`int fsetxattr(int, void *, void *, size_t, int${more(ONE)})`);
const remove = libcCall(`int fremovexattr(int, void *${more(ONE)})`);

/** Linux holds at most 64 KB in a value or a list of names. */
const space = Buffer.allocUnsafeSlow(65_536);
const cString = (name: string): Buffer => pathToBytes(`${name}\0`);
const isAbsent = (error: unknown): boolean => ['ENODATA', 'E93'].includes(codeOf(error) ?? '');

/** The names of a file's attributes; none on a file system that has no attributes. */
export function listXattrs(fd: number): string[] {
  try {
    // Asking for the length first spares the kernel a 64 KB allocation for each file.
    if (list(fd, null, 0, ...ONE) === 0) return [];
    const length = list(fd, space, space.length, ...ONE);
    return pathFromBytes(space.subarray(0, length)).split('\0').filter(Boolean);
  } catch (error) {
    if (codeOf(error) === 'ENOTSUP' || codeOf(error) === 'ENOSYS') return [];
    throw error;
  }
}

export function getXattr(fd: number, name: string): Buffer | undefined {
  try {
    return Buffer.from(space.subarray(0, get(fd, cString(name), space, space.length, ...TWO)));
  } catch (error) {
    if (isAbsent(error)) return undefined;
    throw error;
  }
}

export function setXattr(fd: number, name: string, value: Buffer): void {
  set(fd, cString(name), value, value.length, 0, ...ONE);
}

export function removeXattr(fd: number, name: string): void {
  try {
    remove(fd, cString(name), ...ONE);
  } catch (error) {
    if (!isAbsent(error)) throw error;
  }
}
