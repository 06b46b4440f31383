/**
 * Paths, as a tree. A key holds 1,978 bytes and a path up to 4,096, so a key is the id of a folder
 * and one name. A subfolder's key ends in `/`, which makes a walk come out in the paths' byte order.
 */
import type { Fingerprint } from '../../fs/fingerprint.js';
import {
  childOf,
  comparePaths,
  folderOf,
  nameOf,
  pathFromBytes,
  pathToBytes,
} from '../../fs/paths.js';
import { idKey, numberAt, packNumbers, sequenceKey } from '../lmdb/keys.js';
import type { Table } from '../lmdb/open-file.js';

export interface FileNode extends Fingerprint {
  id: number;
  /** The record's place in the change log. */
  sequence: number;
  /** A digest of what the record depends on besides the file: companions and miners. */
  context: number | undefined;
}

export interface FolderNode {
  id: number;
  /** A digest of the listing that the folder's records are known to equal, if there is one. */
  digest: number | undefined;
}

/** How the absence of a digest is stored. `Digest` never gives it. */
const NO_DIGEST = 0;

function digestAt(value: Buffer, at: number): number | undefined {
  const digest = numberAt(value, at);
  return digest === NO_DIGEST ? undefined : digest;
}

function keyOf(folder: number, name: string): Buffer {
  const key = pathToBytes(`....${name}`);
  key.writeUInt32BE(folder);
  return key;
}

const rangeOf = (folder: number): { start: Buffer; end: Buffer } => ({
  start: idKey(folder),
  end: idKey(folder + 1),
});

function fileNodeOf(value: Buffer): FileNode {
  return {
    ino: numberAt(value, 0),
    birth: numberAt(value, 1),
    size: numberAt(value, 2),
    mtime: numberAt(value, 3),
    ctime: numberAt(value, 4),
    context: digestAt(value, 5),
    id: value.readUInt32BE(48),
    sequence: value.readUIntBE(52, 6),
  };
}

const folderNodeOf = (value: Buffer): FolderNode => ({
  id: numberAt(value, 0),
  digest: digestAt(value, 1),
});

const CACHED_FOLDERS = 20_000;

/** The tree without its ways to write. */
export type TreeReader = Omit<
  Tree,
  'putFolder' | 'pruneFolder' | 'putFile' | 'removeFile' | 'forgetIds'
>;

export class Tree {
  readonly #files: Table;
  readonly #folders: Table;
  /** Folder ids by path. An id is never reused, and only the writer removes folders. */
  readonly #ids = new Map<string, number>();

  constructor(tables: { files: Table; folders: Table }) {
    this.#files = tables.files;
    this.#folders = tables.folders;
  }

  /** After a transaction that failed, or one of another process. */
  forgetIds(): void {
    this.#ids.clear();
  }

  #folderKey(path: string): Buffer | undefined {
    const parent = path === '/' ? 0 : this.folderId(folderOf(path));
    return parent === undefined ? undefined : keyOf(parent, `${nameOf(path)}/`);
  }

  folder(path: string): FolderNode | undefined {
    const key = this.#folderKey(path);
    const value = key && this.#folders.getBinaryFast(key);
    return value && folderNodeOf(value);
  }

  folderId(path: string): number | undefined {
    const id = this.#ids.get(path) ?? this.folder(path)?.id;
    if (this.#ids.size > CACHED_FOLDERS) this.#ids.clear();
    if (id !== undefined) this.#ids.set(path, id);
    return id;
  }

  fileIn(folder: number, name: string): FileNode | undefined {
    const value = this.#files.getBinaryFast(keyOf(folder, name));
    return value && fileNodeOf(value);
  }

  file(path: string): FileNode | undefined {
    const folder = this.folderId(folderOf(path));
    return folder === undefined ? undefined : this.fileIn(folder, nameOf(path));
  }

  subfolderNames(folder: number): string[] {
    return Array.from(this.#folders.getKeys(rangeOf(folder)), (key) =>
      pathFromBytes(key.subarray(4, -1)),
    );
  }

  /** The files of a folder whose names start with `prefix`, read in pages so that no cursor stays open. */
  *filesIn(folder: number, prefix = ''): Generator<[name: string, node: FileNode]> {
    let start = keyOf(folder, prefix);
    const end = prefix ? Buffer.concat([start, Buffer.alloc(256, 0xff)]) : idKey(folder + 1);
    for (;;) {
      const page = [...this.#files.getRange({ start, end, limit: 1000 })];
      for (const { key, value } of page) yield [pathFromBytes(key.subarray(4)), fileNodeOf(value)];
      const last = page[999];
      if (!last) return;
      start = Buffer.concat([last.key, Buffer.of(0)]);
    }
  }

  /** Every file below a folder, in the byte order of the paths. */
  *walk(path: string): Generator<[path: string, node: FileNode]> {
    const id = this.folderId(path);
    if (id === undefined) return;
    const subfolders = this.subfolderNames(id).reverse();
    for (const [name, node] of this.filesIn(id)) {
      while (subfolders.length > 0 && comparePaths(`${subfolders.at(-1)}/`, name) < 0) {
        yield* this.walk(childOf(path, subfolders.pop() ?? ''));
      }
      yield [childOf(path, name), node];
    }
    for (const name of subfolders.reverse()) yield* this.walk(childOf(path, name));
  }

  /** A folder and every folder below it, parents first. */
  *folders(path: string): Generator<[path: string, id: number]> {
    const waiting = [path];
    for (let next; (next = waiting.pop()) !== undefined;) {
      const id = this.folderId(next);
      if (id === undefined) continue;
      yield [next, id];
      for (const name of this.subfolderNames(id)) waiting.push(childOf(next, name));
    }
  }

  countFiles(path: string): number {
    let count = 0;
    for (const [, id] of this.folders(path)) count += this.#files.getKeysCount(rangeOf(id));
    return count;
  }

  /** Sets a folder's digest. The folder and its parents are made if need be, with ids from `newId`. */
  putFolder(path: string, digest: number | undefined, newId: () => number): number {
    const known = this.folder(path);
    if (known && known.digest === digest) return known.id;
    const parent =
      path === '/'
        ? 0
        : (this.folderId(folderOf(path)) ?? this.putFolder(folderOf(path), undefined, newId));
    const id = known?.id ?? newId();
    this.#folders.putSync(
      keyOf(parent, `${nameOf(path)}/`),
      packNumbers([id, digest ?? NO_DIGEST]),
    );
    return id;
  }

  /** Removes a folder that holds nothing. */
  pruneFolder(path: string): void {
    const [key, id] = [this.#folderKey(path), this.folderId(path)];
    if (!key || id === undefined) return;
    const holdsAny = (table: Table): boolean =>
      [...table.getKeys({ ...rangeOf(id), limit: 1 })].length > 0;
    if (holdsAny(this.#files) || holdsAny(this.#folders)) return;
    this.#folders.removeSync(key);
    this.#ids.delete(path);
  }

  putFile(folder: number, name: string, node: FileNode): void {
    const numbers = packNumbers([
      node.ino,
      node.birth,
      node.size,
      node.mtime,
      node.ctime,
      node.context ?? NO_DIGEST,
    ]);
    this.#files.putSync(
      keyOf(folder, name),
      Buffer.concat([numbers, idKey(node.id), sequenceKey(node.sequence)]),
    );
  }

  removeFile(folder: number, name: string): void {
    this.#files.removeSync(keyOf(folder, name));
  }
}
