/** A bundle is the folder of a revision or group: its files, a sidecar for each, and a manifest. */
import { lstat } from 'node:fs/promises';
import { folderOf, osPath } from '../fs/paths.js';
import { unlessMissing } from '../fs/replace-file.js';
import { openStored, readChecked, readJson } from './content.js';
import type { Disk } from './disk.js';
import { isLink } from './entry.js';
import type { Entry, FileAttributes, LinkEntry, Snapshot } from './entry.js';
import { attempt, Damage, notFound } from './failure.js';
import { statsOf } from './folders.js';
import { MANIFEST } from './layout.js';
import { isObject } from './meta.js';
import type { Meta } from './meta.js';
import { isSafeName } from './names.js';

export interface StoredEntry extends FileAttributes {
  size: number;
  sha256: string;
  gzip?: boolean;
  /** Where the file lies in the bundle. */
  stored: string;
}

/** Symbolic links exist only here, so nothing that walks the vault can follow one. */
export interface Manifest {
  tag?: string;
  created: string;
  /** The revision that this one restores. */
  revertOf?: number;
  meta: Meta;
  entries: (StoredEntry | LinkEntry)[];
}

function isValidEntry(entry: unknown): boolean {
  if (!isObject(entry) || !isSafeName(entry.name)) return false;
  if ('target' in entry) return typeof entry.target === 'string';
  return (
    isSafeName(entry.stored) &&
    [entry.sha256, entry.mtime].every((text) => typeof text === 'string') &&
    [entry.size, entry.mode, entry.uid, entry.gid].every(Number.isSafeInteger)
  );
}

function isManifest(value: object): value is Manifest {
  const { created, meta, entries } = value as Record<string, unknown>;
  return (
    typeof created === 'string' &&
    isObject(meta) &&
    Array.isArray(entries) &&
    entries.every(isValidEntry)
  );
}

/** Differs once a bundle has been replaced. */
async function stampOf(manifest: string): Promise<string | undefined> {
  const stats = await attempt(`read ${manifest}`, () =>
    unlessMissing(lstat(osPath(manifest), { bigint: true })),
  );
  return stats && `${stats.ino} ${stats.mtimeNs}`;
}

export class Bundle implements Snapshot {
  readonly place: string;
  readonly folder: string;
  readonly manifest: Manifest;
  readonly #disk: Disk;
  readonly #stamp: string | undefined;
  readonly #byName: Map<string, StoredEntry | LinkEntry>;
  #successor: Bundle | undefined;

  private constructor(disk: Disk, place: string, manifest: Manifest, stamp: string | undefined) {
    this.place = place;
    this.folder = `${disk.root}/${place}`;
    this.manifest = manifest;
    this.#disk = disk;
    this.#stamp = stamp;
    this.#byName = new Map(manifest.entries.map((entry) => [entry.name, entry]));
  }

  /** For use under the lock. */
  static async readLocked(disk: Disk, place: string): Promise<Bundle | undefined> {
    const path = await disk.path(`${place}/${MANIFEST}`);
    const stamp = await stampOf(path);
    const manifest = await readJson(path);
    if (manifest && isManifest(manifest)) return new Bundle(disk, place, manifest, stamp);
    if (manifest) throw new Damage(path, 'damaged', 'it is not a valid manifest');
    if (!(await statsOf(folderOf(path)))) return undefined;
    throw new Damage(path, 'missing', 'without it, the files beside it cannot be checked');
  }

  static async read(disk: Disk, place: string): Promise<Bundle | undefined> {
    const read = (): Promise<Bundle | undefined> => Bundle.readLocked(disk, place);
    // A miss or a failure may be the passing effect of a writer, so only one under the lock counts.
    return (await read().catch(() => undefined)) ?? disk.settled(read);
  }

  get meta(): Meta {
    return this.manifest.meta;
  }

  get entries(): Entry[] {
    return this.manifest.entries.map((entry) => {
      if (isLink(entry)) return entry;
      const { name, size, mode, uid, gid, mtime } = entry;
      return { name, size, mode, uid, gid, mtime };
    });
  }

  get files(): StoredEntry[] {
    return this.manifest.entries.filter((entry) => 'stored' in entry);
  }

  find(name: string): StoredEntry | LinkEntry | undefined {
    return this.#byName.get(name);
  }

  pathOf(stored: string): Promise<string> {
    return this.#disk.path(`${this.place}/${stored}`);
  }

  /** Reading takes no lock. If the bundle was replaced meanwhile, the file comes from its successor. */
  async *content(name: string): AsyncGenerator<Uint8Array, void> {
    if (this.#successor) return yield* this.#successor.content(name);
    const entry = this.find(name);
    if (!entry || isLink(entry)) notFound(`${this.folder} has no regular file "${name}"`);
    const path = await this.pathOf(entry.stored);
    const handle = await openStored(path);
    if ((await stampOf(`${this.folder}/${MANIFEST}`)) === this.#stamp) {
      if (!handle) throw new Damage(path, 'missing', 'the manifest lists it');
      return yield* readChecked(handle, path, entry);
    }
    await handle?.close();
    this.#successor =
      (await Bundle.read(this.#disk, this.place)) ??
      notFound(`${this.folder} was removed meanwhile`);
    yield* this.#successor.content(name);
  }
}
