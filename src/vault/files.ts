import { randomUUID } from 'node:crypto';
import type { FileHandle } from 'node:fs/promises';
import { basename } from 'node:path';
import { Readable } from 'node:stream';
import { expandPath } from '../fs/resolve-path.js';
import { MetamineError } from '../model/errors.js';
import {
  openStored,
  readChecked,
  readJson,
  withChunks,
  writeContent,
  writeJson,
} from './content.js';
import type { Chunks, Content } from './content.js';
import { writeToFile } from './destination.js';
import type { Disk } from './disk.js';
import { Damage, notFound } from './failure.js';
import { deployFolders, walkFiles } from './file-tree.js';
import { statsOf } from './folders.js';
import { filePlace, inCase } from './layout.js';
import { changedMeta, checkMeta } from './meta.js';
import type { Meta } from './meta.js';
import { checkUuid, refuse } from './names.js';
import { readSource, statsOfSource } from './sources.js';

export interface StoredFile {
  uuid: string;
  path: string;
  size: number;
  meta: Meta;
  /** Absent for a file that another program stored. */
  sha256?: string;
}

export interface AddFileOptions {
  meta?: Meta;
  /** Stored as `original_name`. Default: the name of the source file. */
  name?: string;
  /** Default: a new random one. A UUID that is in use is refused. */
  uuid?: string;
}

/** Files by UUID. Every method takes a UUID in either letter case. */
export class Files {
  readonly #disk: Disk;

  /** @internal */
  constructor(disk: Disk) {
    this.#disk = disk;
  }

  /** Stores a copy of the file at a path, or of bytes or a stream, and gives its UUID. */
  add(source: string | Content, options?: AddFileOptions): Promise<string>;
  /** Stores what an open file holds from its position on. The handle stays open. */
  add(source: FileHandle, options?: AddFileOptions): Promise<string>;
  async add(source: string | Content | FileHandle, options: AddFileOptions = {}): Promise<string> {
    if (typeof source !== 'string')
      return withChunks(source, (chunks) => this.#add(chunks, options));
    const path = expandPath(source);
    if (!(await statsOfSource(path)).isFile()) refuse(`${path} is not a regular file`);
    return this.#add(readSource(path), { ...options, name: options.name ?? basename(path) });
  }

  async exists(uuid: string): Promise<boolean> {
    return (await statsOf(await this.#pathOf(uuid))) !== undefined;
  }

  /** Where the file lies. */
  async path(uuid: string): Promise<string> {
    return (await this.#locate(uuid)).path;
  }

  async describe(uuid: string): Promise<StoredFile> {
    const { path, size } = await this.#locate(uuid);
    const { vault_sha256: sha256, ...meta } = (await readJson(`${path}.meta`)) ?? {};
    const checksum = typeof sha256 === 'string' && { sha256 };
    return { uuid: inCase(uuid, this.#disk.settings), path, size, meta, ...checksum };
  }

  async meta(uuid: string): Promise<Meta> {
    return (await this.describe(uuid)).meta;
  }

  /** Merges `meta` into the file's metadata. `reset` first drops all but `original_name`. */
  async setMeta(uuid: string, meta: Meta, { reset = false } = {}): Promise<void> {
    const change = { meta: checkMeta(meta), reset };
    const disk = this.#disk;
    await disk.staged((stage) =>
      disk.locked(async () => {
        const old = await this.describe(uuid);
        const merged = { original_name: old.meta.original_name, ...changedMeta(old.meta, change) };
        await writeJson(
          `${stage}/meta`,
          { ...merged, vault_sha256: old.sha256 },
          disk.settings.mode,
        );
        await disk.publish(`${stage}/meta`, `${filePlace(uuid, disk.settings)}.meta`);
      }),
    );
  }

  /** The content. The stream ends with an error if the checksum differs. */
  async read(uuid: string): Promise<Readable> {
    return Readable.from(this.#content(await this.describe(uuid)), { objectMode: false });
  }

  /** Copies the content to `file`. */
  async retrieve(uuid: string, file: string, { overwrite = false } = {}): Promise<void> {
    await writeToFile(file, this.#content(await this.describe(uuid)), overwrite);
  }

  /** Removes the file and its metadata, or whichever of them is left. */
  async remove(uuid: string): Promise<void> {
    const check = async (): Promise<void> => {
      const path = await this.#pathOf(uuid);
      if (!(await statsOf(path)) && !(await statsOf(`${path}.meta`))) this.#absent(uuid);
    };
    await check();
    await this.#disk.locked(() => check().then(() => this.#disk.discardFile(checkUuid(uuid))));
  }

  /** Every UUID, in order. */
  async *list(): AsyncGenerator<string> {
    for await (const { uuid, hasContent } of walkFiles(this.#disk)) if (hasContent) yield uuid;
  }

  /** What `visit` returns for each file. */
  async *map<T>(visit: (file: StoredFile) => T | Promise<T>): AsyncGenerator<T> {
    for await (const uuid of this.list()) {
      const file = await this.describe(uuid).catch(async (error: unknown) => {
        if (await this.exists(uuid)) throw error;
      });
      if (file) yield await visit(file);
    }
  }

  /** The UUIDs of the files that pass `test`. */
  async *grep(test: (file: StoredFile) => unknown): AsyncGenerator<string> {
    for await (const file of this.map((found) => found)) if (await test(file)) yield file.uuid;
  }

  /** Makes all 16^depth folders now, which otherwise appear as they are needed. */
  deploy(): Promise<void> {
    return this.#disk.locked(() => deployFolders(this.#disk));
  }

  async #add(chunks: Chunks, options: AddFileOptions): Promise<string> {
    const disk = this.#disk;
    const uuid = checkUuid(options.uuid ?? randomUUID());
    const meta = checkMeta(options.meta);
    const original_name = options.name ?? meta.original_name ?? uuid;
    await disk.staged(async (stage) => {
      const { sha256 } = await writeContent(`${stage}/content`, chunks, disk.settings);
      await writeJson(
        `${stage}/meta`,
        { ...meta, original_name, vault_sha256: sha256 },
        disk.settings.mode,
      );
      await disk.locked(async () => {
        if (await this.exists(uuid))
          throw new MetamineError('EXISTS', `${disk.root} already has a file ${uuid}`);
        await disk.publishFile(uuid, `${stage}/content`, `${stage}/meta`);
      });
    });
    return inCase(uuid, disk.settings);
  }

  async *#content(file: StoredFile): Chunks {
    yield* readChecked((await openStored(file.path)) ?? this.#absent(file.uuid), file.path, file);
  }

  async #locate(uuid: string): Promise<{ path: string; size: number }> {
    const path = await this.#pathOf(uuid);
    const stats = (await statsOf(path)) ?? this.#absent(uuid);
    if (!stats.isFile()) throw new Damage(path, 'damaged', 'it is not a regular file');
    return { path, size: stats.size };
  }

  #pathOf(uuid: string): Promise<string> {
    return this.#disk.path(filePlace(checkUuid(uuid), this.#disk.settings));
  }

  #absent(uuid: string): never {
    return notFound(`${this.#disk.root} has no file ${uuid}`);
  }
}
