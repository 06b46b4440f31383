import type { Stats } from 'node:fs';

/** What tells, without reading a file, that it is the same one and unchanged. Times are epoch ms. */
export interface Fingerprint {
  ino: number;
  /** 0 where the file system keeps no creation time. */
  birth: number;
  size: number;
  mtime: number;
  ctime: number;
}

export function fingerprintOf(stats: Stats): Fingerprint {
  const { ino, birthtimeMs: birth, size, mtimeMs: mtime, ctimeMs: ctime } = stats;
  return { ino, birth, size, mtime, ctime };
}

export function isUnchanged(a: Fingerprint, b: Fingerprint): boolean {
  return a.ctime === b.ctime && a.mtime === b.mtime && a.size === b.size && a.ino === b.ino;
}

/**
 * Whether both are the same file, under any name. ext4 reuses an inode number at once, so the
 * creation time must agree too; st_dev is no help, as it changes across reboots.
 */
export function isSameFile(a: Fingerprint, b: Fingerprint): boolean {
  if (a.ino !== b.ino || a.birth !== b.birth) return false;
  return a.birth > 0 || (a.size === b.size && a.mtime === b.mtime);
}
