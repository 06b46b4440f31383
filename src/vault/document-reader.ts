import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import type { Bundle } from './bundle.js';
import { writeToFolder } from './destination.js';
import type { Disk } from './disk.js';
import { isLink, select } from './entry.js';
import type { Entry, Selection } from './entry.js';
import { Damage, notFound } from './failure.js';
import { statsOf } from './folders.js';
import { documentPlace } from './layout.js';
import type { Meta } from './meta.js';
import { checkName } from './names.js';
import { listRevisions, nextDocumentId, walkDocuments } from './numbering.js';
import { checkId, findRevision, noDocument } from './revisions.js';

export interface Revision {
  revision: number;
  /** When it was stored, in ISO 8601. */
  created: string;
  /** The revision that a revert restored. */
  revertOf?: number;
  meta: Meta;
  entries: Entry[];
}

export interface DocumentStats {
  count: number;
  revisions: number;
  /** Files and their bytes, over all revisions. */
  files: number;
  bytes: number;
  nextId: number;
}

export interface AtRevision {
  /** Default: the latest. */
  revision?: number;
}
type Choice = AtRevision & { files?: Selection };

/** The calls on documents that change nothing in the vault. */
export class DocumentReader {
  readonly #disk: Disk;

  /** @internal */
  constructor(disk: Disk) {
    this.#disk = disk;
  }

  async meta(id: number, options: AtRevision = {}): Promise<Meta> {
    return (await this.#bundle(id, options)).meta;
  }

  /** Copies a revision's files into `folder` and gives their paths. */
  retrieve(
    id: number,
    folder?: string,
    options?: Choice & { overwrite?: boolean },
  ): Promise<string[]>;
  /** Hands the stored files' paths and `destination` to `copy`, and gives what that returns. */
  retrieve<To, Result>(
    id: number,
    destination: To,
    options: Choice & { copy: (paths: string[], destination: To) => Result },
  ): Promise<Awaited<Result>>;
  async retrieve(
    id: number,
    destination = '.',
    options: Choice & { overwrite?: boolean; copy?: (paths: string[], to: string) => unknown } = {},
  ): Promise<unknown> {
    if (options.copy) return options.copy(await this.paths(id, options), destination);
    const bundle = await this.#bundle(id, options);
    const entries = select(bundle.entries, options.files, `document ${id}`);
    return writeToFolder(destination, bundle, entries, options.overwrite ?? false);
  }

  /** One file as a stream, which ends with an error if the checksum differs. */
  async read(id: number, name: string, options: AtRevision = {}): Promise<Readable> {
    const bundle = await this.#bundle(id, options);
    const entry = bundle.find(checkName(name));
    if (!entry || isLink(entry)) notFound(`document ${id} has no regular file "${name}"`);
    return Readable.from(bundle.content(entry.name), { objectMode: false });
  }

  /** A file's bytes or, if `name` is a folder or `.`, the names directly in it. */
  async content(id: number, name: string, options: AtRevision = {}): Promise<Buffer | string[]> {
    const folder = name === '.' ? '' : `${checkName(name)}/`;
    const { entries } = await this.#bundle(id, options);
    const below = entries.filter((entry) => entry.name.startsWith(folder));
    if (folder && below.length === 0) return buffer(await this.read(id, name, options));
    return [...new Set(below.map((entry) => entry.name.slice(folder.length).replace(/\/.*/s, '')))];
  }

  async entries(id: number, options: Choice = {}): Promise<Entry[]> {
    return select((await this.#bundle(id, options)).entries, options.files, `document ${id}`);
  }

  /** Where a revision's regular files lie. */
  async paths(id: number, options: Choice = {}): Promise<string[]> {
    const bundle = await this.#bundle(id, options);
    const paths: string[] = [];
    for (const { stored } of select(bundle.files, options.files, `document ${id}`)) {
      const path = await bundle.pathOf(stored);
      if (!(await statsOf(path))?.isFile())
        throw new Damage(path, 'missing', 'the manifest lists it');
      paths.push(path);
    }
    return paths;
  }

  /** The document's folder, or that of one revision. */
  async path(id: number, { revision }: { revision?: number } = {}): Promise<string> {
    const { folder } = await this.#bundle(id, { revision });
    return revision === undefined ? this.#disk.path(documentPlace(id)) : folder;
  }

  /** The numbers of a document's revisions, in rising order. */
  async revisions(id: number): Promise<number[]> {
    const revisions = await this.#revisions(id);
    return revisions.length > 0 ? revisions : noDocument(this.#disk, id);
  }

  /** The latest revision's number; undefined if there is no such document. */
  async currentRevision(id: number): Promise<number | undefined> {
    return (await this.#revisions(id)).at(-1);
  }

  /** Every revision, oldest first. */
  async *log(id: number): AsyncGenerator<Revision> {
    for (const revision of await this.revisions(id)) {
      const { manifest, meta, entries } = await this.#bundle(id, { revision });
      yield { revision, created: manifest.created, revertOf: manifest.revertOf, meta, entries };
    }
  }

  /** Every id, in rising order. */
  list(): AsyncGenerator<number> {
    return walkDocuments(this.#disk.root);
  }

  async stats(): Promise<DocumentStats> {
    const stats = { count: 0, revisions: 0, files: 0, bytes: 0 };
    for await (const id of this.list()) {
      stats.count++;
      for await (const { entries } of this.log(id)) {
        stats.revisions++;
        stats.files += entries.length;
        for (const entry of entries) stats.bytes += isLink(entry) ? 0 : entry.size;
      }
    }
    return { ...stats, nextId: await nextDocumentId(this.#disk) };
  }

  #revisions(id: number): Promise<number[]> {
    return this.#disk.settled(() => listRevisions(this.#disk, checkId(id)));
  }

  async #bundle(id: number, { revision }: AtRevision): Promise<Bundle> {
    return (await findRevision(this.#disk, id, revision)).bundle;
  }
}
