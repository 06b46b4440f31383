/** LMDB prints a failed write to stderr by itself, with no line end, and also returns the error. */
import { openSync } from 'node:fs';
import { libcCall } from './libc.js';

const STDERR = 2;

const dup2 = libcCall('int dup2(int from, int to)');

let descriptors: { stderr: number; nowhere: number } | undefined;

/** From now on `withoutNativeStderr` has an effect. For a process whose stderr is read by programs. */
export function guardStderr(): void {
  descriptors ??= {
    stderr: libcCall('int dup(int fd)')(STDERR),
    nowhere: openSync('/dev/null', 'w'),
  };
}

/** Runs synchronous work, and drops what it writes to stderr. */
export function withoutNativeStderr<Result>(work: () => Result): Result {
  if (!descriptors) return work();
  dup2(descriptors.nowhere, STDERR);
  try {
    return work();
  } finally {
    dup2(descriptors.stderr, STDERR);
  }
}
