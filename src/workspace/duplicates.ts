import { createHash } from 'node:crypto';
import { closeSync, read } from 'node:fs';
import { promisify } from 'node:util';
import type { IndexOptions } from '../config/config.js';
import { comparePaths } from '../fs/paths.js';
import { openRegular } from '../fs/small-file.js';
import { codeOf, MetamineError, reasonOf } from '../model/errors.js';
import type { QueryText } from '../query/parse/parse.js';
import type { Query } from '../query/tree.js';
import type { Queries } from './queries.js';

/** Files with the same content. */
export interface DuplicateGroup {
  size: number;
  sha256: string;
  paths: string[];
}

export interface DuplicatesOptions extends IndexOptions {
  /** As for `find`. */
  onNote?: (message: string) => void;
  /** Told of each file that is left out because it cannot be read. The default is to throw. */
  onError?: (error: MetamineError) => void;
}

/** Files of one size mostly differ this early, and then the rest is never read. */
const HEAD_BYTES = 64 * 1024;
const CHUNK_BYTES = 2 ** 20;

const NOT_EMPTY: Query = {
  kind: 'number',
  subject: { kind: 'key', name: 'size' },
  min: 1,
  max: Infinity,
};

const readAt = promisify(read);

type Content = Omit<DuplicateGroup, 'paths'>;

/** The file's size and the hash of its first `length` bytes. `seen` spares hard links a second read. */
async function contentOf(
  path: string,
  length: number,
  seen: Map<string, Content>,
): Promise<Content> {
  const { fd, stats } = openRegular(path);
  try {
    const inode = `${stats.dev}/${stats.ino}/${stats.ctimeMs}`;
    const known = Number.isSafeInteger(stats.ino) && stats.nlink > 1 && seen.get(inode);
    if (known) return known;
    const [hash, end] = [createHash('sha256'), Math.min(length, stats.size)];
    const chunk = Buffer.allocUnsafe(Math.min(end, CHUNK_BYTES));
    for (let at = 0; at < end;) {
      const { bytesRead } = await readAt(fd, chunk, 0, Math.min(chunk.length, end - at), at);
      if (bytesRead === 0) throw new MetamineError('IO', 'it changed while it was read');
      hash.update(chunk.subarray(0, bytesRead));
      at += bytesRead;
    }
    const content = { size: stats.size, sha256: hash.digest('hex') };
    seen.set(inode, content);
    return content;
  } finally {
    closeSync(fd);
  }
}

async function* groupsAmong(
  paths: readonly string[],
  length: number,
  options: DuplicatesOptions,
): AsyncGenerator<DuplicateGroup> {
  const [groups, seen] = [new Map<string, DuplicateGroup>(), new Map<string, Content>()];
  for (const path of paths) {
    try {
      const content = await contentOf(path, length, seen);
      const key = `${content.size}/${content.sha256}`;
      const group = groups.get(key) ?? { ...content, paths: [] };
      groups.set(key, group);
      group.paths.push(path);
    } catch (cause) {
      if (!codeOf(cause)) throw cause;
      const error = new MetamineError('IO', `cannot read ${path}: ${reasonOf(cause)}`, { cause });
      if (!options.onError) throw error;
      options.onError(error);
    }
  }
  for (const group of groups.values()) {
    if (group.paths.length < 2 || group.size === 0) continue;
    if (group.size <= length) yield group;
    else yield* groupsAmong(group.paths, Infinity, options);
  }
}

/** @internal The groups among files that had one size when they were indexed. */
export const duplicatesAmong = (
  paths: readonly string[],
  options: DuplicatesOptions,
): AsyncGenerator<DuplicateGroup> => groupsAmong(paths.toSorted(comparePaths), HEAD_BYTES, options);

export async function* duplicates(
  queries: Queries,
  query: QueryText,
  options: DuplicatesOptions,
): AsyncGenerator<DuplicateGroup> {
  const search = await queries.searchIndex(query, options);
  try {
    const parts = [search.query, NOT_EMPTY];
    for (const paths of search.source.sameSized({ kind: 'and', parts })) {
      yield* duplicatesAmong(paths, options);
    }
  } finally {
    await search.source.close();
  }
}
