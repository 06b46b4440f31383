/** The file-system calls that the main thread needs, and must not make: each may never return. */
import {
  closeSync,
  constants,
  fstatSync,
  opendirSync,
  openSync,
  readlinkSync,
  readSync,
  statfsSync,
} from 'node:fs';
import { fingerprintOf } from '../../../fs/fingerprint.js';
import type { Fingerprint } from '../../../fs/fingerprint.js';
import { identityOf, regularFileAt, statusOf } from '../../../fs/listing.js';
import { openWithoutLinks } from '../../../fs/open-without-links.js';
import { childOf, folderOf, osPath, pathFromBytes } from '../../../fs/paths.js';
import { realPathOf } from '../../../fs/resolve-path.js';
import { readInto } from '../../../fs/small-file.js';
import { isSystemError } from '../../../model/errors.js';

export interface FolderFacts {
  isFolder: boolean;
  identity: string;
  dev: number;
  mode: number;
  /** Only for a folder that has another identity than the one expected. */
  standIn?: { isEmpty: boolean; isOnOwnDevice: boolean };
}

/** Counts the calls that have returned, which tells a long task from one that hangs. */
export const steps = new Int32Array(new SharedArrayBuffer(4));

export const step = (): void => void Atomics.add(steps, 0, 1);

/** How much this thread has read of files. */
export let fileBytesRead = 0;

function unlessRefused<Found>(look: () => Found): Found | undefined {
  try {
    return look();
  } catch (error) {
    if (!isSystemError(error)) throw error;
    return undefined;
  } finally {
    step();
  }
}

/** A marker such as `.not-mounted` does not make a mount point any less empty. */
function looksEmpty(folder: string): boolean {
  const listing = opendirSync(osPath(folder));
  try {
    for (let entry; (entry = listing.readSync());) if (!entry.name.startsWith('.')) return false;
    return true;
  } finally {
    listing.closeSync();
  }
}

function bytesOf(file: string, start: number, length: number): Buffer {
  const { O_RDONLY, O_NONBLOCK, O_NOFOLLOW } = constants;
  const fd = openSync(osPath(file), O_RDONLY | O_NONBLOCK | O_NOFOLLOW);
  try {
    const bytes = Buffer.alloc(length);
    const count = readSync(fd, bytes, 0, length, start);
    fileBytesRead += count;
    return bytes.subarray(0, count);
  } finally {
    closeSync(fd);
  }
}

export const LOOKS = {
  /** Returns if the disk answers, even with an error. No cache of the kernel answers `statfs`. */
  ping(path: string): void {
    unlessRefused(() => statfsSync(osPath(path)));
  },

  /** Like `ping`, for a FUSE program that answers `statfs` by itself while its server is gone. */
  sample(path: string): void {
    unlessRefused(() => {
      const stats = statusOf(path);
      if (stats?.isDirectory()) looksEmpty(path);
      if (stats?.isFile()) for (const at of [0, Math.max(0, stats.size - 1)]) bytesOf(path, at, 1);
    });
  },

  linkTarget: (path: string): string | undefined =>
    unlessRefused(() => pathFromBytes(readlinkSync(osPath(path), 'buffer'))),

  realPath: realPathOf,

  /** Undefined if nothing is at the path. */
  folderFacts(path: string, expected?: string): FolderFacts | undefined {
    const stats = statusOf(path);
    if (!stats) return undefined;
    const { dev, mode } = stats;
    const facts = { isFolder: stats.isDirectory(), identity: identityOf(stats), dev, mode };
    if (!facts.isFolder || expected === undefined || facts.identity === expected) return facts;
    const isOnOwnDevice = statusOf(folderOf(path))?.dev !== dev;
    return { ...facts, standIn: { isEmpty: looksEmpty(path), isOnOwnDevice } };
  },

  fingerprints: (paths: string[]): (Fingerprint | undefined)[] =>
    paths.map((path) => {
      const stats = regularFileAt(path);
      step();
      return stats && fingerprintOf(stats);
    }),

  text: (file: string, start: number, length: number): string =>
    unlessRefused(() => bytesOf(file, start, length).toString()) ?? '',

  /** Undefined for anything but a regular file. `closeFile` must follow, in the same thread. */
  openFile(path: string): { fd: number; size: number; version: string } | undefined {
    const fd = openWithoutLinks(path);
    let opened;
    try {
      const stats = fstatSync(fd, { bigint: true });
      const version = [stats.ino, stats.size, stats.ctimeNs].map((n) => n.toString(36)).join('-');
      if (stats.isFile()) opened = { fd, size: Number(stats.size), version };
      return opened;
    } finally {
      if (!opened) closeSync(fd);
    }
  },

  readFile(fd: number, start: number, length: number): Uint8Array {
    const bytes = readInto(fd, Buffer.alloc(length), start);
    fileBytesRead += bytes.length;
    return bytes;
  },

  closeFile: (fd: number): void => closeSync(fd),

  /** Counts roughly, and no further than just past `most`. */
  countFiles(top: string, most: number, skipped: string[]): number {
    const waiting = [top];
    let count = 0;
    const list = (folder: string): void => {
      const listing = opendirSync(osPath(folder), { bufferSize: 512 });
      try {
        for (let entry; count <= most && (entry = listing.readSync());) {
          if (entry.name.startsWith('.') || entry.name === 'node_modules') continue;
          if (entry.isDirectory()) waiting.push(childOf(folder, entry.name));
          else count++;
        }
      } finally {
        listing.closeSync();
      }
    };
    while (count <= most && waiting.length > 0) {
      const folder = waiting.pop() ?? top;
      // The scan reports what cannot be read.
      if (folder === top || !skipped.includes(folder)) unlessRefused(() => list(folder));
    }
    return count;
  },
};
