import type { FileHandle } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import { comparePaths, isWithin } from '../fs/paths.js';
import { withChunks } from './content.js';
import type { Content } from './content.js';
import { writeToFolder } from './destination.js';
import type { GroupDriver } from './drivers/contract.js';
import { freshAttributes, isLink, select } from './entry.js';
import type { Entry, FileAttributes, LinkEntry, NewEntry, Selection, Snapshot } from './entry.js';
import { notFound } from './failure.js';
import { realPlaceOf } from './folders.js';
import { findGroupSources } from './group-sources.js';
import type { Naming } from './group-sources.js';
import { checkMeta } from './meta.js';
import type { Meta, MetaChange } from './meta.js';
import { checkName, checkNumber, checkTag, checkTree, refuse } from './names.js';
import { removeSources } from './sources.js';

export interface AddGroupOptions extends Naming {
  /** Removes the sources once the group is safely stored. */
  move?: boolean;
  /** Merged into the group's metadata in the same step. */
  meta?: Meta;
}

/** A piece of a file. A symbolic link and an empty file each come as one piece with no data. */
export type GroupChunk = Entry & { data: Uint8Array; start: boolean; end: boolean };
export type LoadedEntry = (FileAttributes & { size: number; content: Buffer }) | LinkEntry;

const KILOBYTE = 1024;
const MAX_ID = 2 ** 32 - 2;

/** Groups of files by tag. Adding to a tag that exists keeps its other files. */
export class Groups {
  readonly #driver: GroupDriver;
  readonly #compress: boolean;
  readonly #vault: string | undefined;

  /** @internal */
  constructor(driver: GroupDriver, compress: boolean | string | undefined, vault?: string) {
    this.#driver = driver;
    this.#compress = Boolean(compress);
    this.#vault = vault;
  }

  /** Adds files, folders and symbolic links, all or none, under their paths relative to `base`. */
  async add(
    tag: string,
    files: string | readonly string[],
    options: AddGroupOptions = {},
  ): Promise<void> {
    if (options.move && !this.#driver.durable)
      refuse('files cannot be moved to a driver that is not durable; copy them');
    const sources = await findGroupSources([files].flat(), options, this.#vault);
    for (const { path } of options.move ? sources : []) {
      if (this.#vault && isWithin(await realPlaceOf(path), this.#vault))
        refuse(`${path} is part of the vault and cannot be moved`);
    }
    await this.#write(
      tag,
      sources.flatMap(({ entry }) => entry ?? []),
      { meta: options.meta },
    );
    if (options.move) await removeSources(sources);
  }

  /** Adds one file from a stream or bytes; by default with mode 0o644, owned by the current user. */
  addStream(
    tag: string,
    name: string,
    content: Content,
    options?: { mode?: number; uid?: number; gid?: number },
  ): Promise<void>;
  /** Adds what an open file holds from its position on. The handle stays open. */
  addStream(
    tag: string,
    name: string,
    content: FileHandle,
    options?: { mode?: number; uid?: number; gid?: number },
  ): Promise<void>;
  addStream(
    tag: string,
    name: string,
    content: Content | FileHandle,
    options: { mode?: number; uid?: number; gid?: number } = {},
  ): Promise<void> {
    return withChunks(content, (chunks) => {
      const fresh = freshAttributes(name);
      const mode = checkNumber('a mode', options.mode ?? fresh.mode, 0, 0o177777) & 0o7777;
      const uid = checkNumber('a user id', options.uid ?? fresh.uid, 0, MAX_ID);
      const gid = checkNumber('a group id', options.gid ?? fresh.gid, 0, MAX_ID);
      return this.#write(tag, [{ ...fresh, mode, uid, gid, content: chunks }]);
    });
  }

  /** Adds a symbolic link. Its target may be anything, as the vault never follows it. */
  async addSymlink(tag: string, name: string, target: string): Promise<void> {
    if (!target || target.includes('\0')) refuse(`"${target}" cannot be the target of a link`);
    await this.#write(tag, [{ name: checkName(name), target }]);
  }

  /** Copies the files into `folder`, with their modes and, where allowed, owners. Gives their paths. */
  async retrieve(
    tag: string,
    folder: string,
    { files, overwrite = false }: { files?: Selection; overwrite?: boolean } = {},
  ): Promise<string[]> {
    const { group, entries } = await this.#read(tag, files);
    return writeToFolder(folder, group, entries, overwrite);
  }

  /** Reads the files into memory, by name: into a new map, or the one given as `into`. */
  async load(
    tag: string,
    { files, into = new Map() }: { files?: Selection; into?: Map<string, LoadedEntry> } = {},
  ): Promise<Map<string, LoadedEntry>> {
    const { group, entries } = await this.#read(tag, files);
    for (const entry of entries) {
      into.set(
        entry.name,
        isLink(entry) ? entry : { ...entry, content: await buffer(group.content(entry.name)) },
      );
    }
    return into;
  }

  /** The files piece by piece. A damaged file throws instead of giving its last piece. */
  async *chunks(tag: string, { files }: { files?: Selection } = {}): AsyncGenerator<GroupChunk> {
    const { group, entries } = await this.#read(tag, files);
    for (const entry of entries) {
      let held: Uint8Array | undefined;
      let start = true;
      for await (const data of isLink(entry) ? [] : group.content(entry.name)) {
        if (held) yield { ...entry, data: held, start, end: false };
        start &&= !held;
        held = data;
      }
      yield { ...entry, data: held ?? Buffer.alloc(0), start, end: true };
    }
  }

  /** Calls back with each piece until the callback returns false. Gives whether it got to the end. */
  async forEachChunk(
    tag: string,
    callback: (chunk: GroupChunk) => unknown,
    options: { files?: Selection } = {},
  ): Promise<boolean> {
    for await (const chunk of this.chunks(tag, options))
      if ((await callback(chunk)) === false) return false;
    return true;
  }

  async meta(tag: string): Promise<Meta> {
    return (await this.#read(tag)).group.meta;
  }

  /** Merges `meta` into the group's metadata, or with `reset` replaces that. Creates the group if need be. */
  setMeta(tag: string, meta: Meta, { reset = false } = {}): Promise<void> {
    return this.#write(tag, [], { meta, reset });
  }

  /** Bytes before compression, with each file rounded up to whole kilobytes and a link counted as one. */
  async size(tag: string, options: { files?: Selection } = {}): Promise<number> {
    const entries = await this.entries(tag, options);
    const kilobytes = entries.map((entry) =>
      isLink(entry) ? 1 : Math.ceil(entry.size / KILOBYTE),
    );
    return kilobytes.reduce((sum, count) => sum + count, 0) * KILOBYTE;
  }

  /** The group's files and links, ordered by name. */
  async entries(tag: string, { files }: { files?: Selection } = {}): Promise<Entry[]> {
    return (await this.#read(tag, files)).entries;
  }

  async exists(tag: string): Promise<boolean> {
    return (await this.#driver.read(checkTag(tag))) !== undefined;
  }

  /** Every tag, in no promised order. */
  async *list(): AsyncGenerator<string> {
    yield* this.#driver.tags();
  }

  /** Removes a group with its files and metadata. */
  async remove(tag: string): Promise<void> {
    if (!(await this.#driver.remove(checkTag(tag)))) notFound(`there is no group "${tag}"`);
  }

  /** Removes every group. */
  async clear(): Promise<void> {
    const tags: string[] = [];
    for await (const tag of this.list()) tags.push(tag);
    for (const tag of tags) await this.#driver.remove(tag);
  }

  async #read(tag: string, files?: Selection): Promise<{ group: Snapshot; entries: Entry[] }> {
    const group =
      (await this.#driver.read(checkTag(tag))) ?? notFound(`there is no group "${tag}"`);
    const entries = select(group.entries, files, `group "${tag}"`);
    return { group, entries: entries.sort((a, b) => comparePaths(a.name, b.name)) };
  }

  async #write(tag: string, entries: NewEntry[], { meta, reset }: MetaChange = {}): Promise<void> {
    const change = { entries, meta: checkMeta(meta), reset, compress: this.#compress };
    const names = new Set(entries.map(({ name }) => name));
    const old = (await this.#driver.read(checkTag(tag)))?.entries ?? [];
    checkTree([...old.filter(({ name }) => !names.has(name)), ...entries]);
    await this.#driver.write(tag, change);
  }
}
