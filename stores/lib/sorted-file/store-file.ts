import { constants } from 'node:fs';
import type { BigIntStats } from 'node:fs';
import { mkdir, open, stat } from 'node:fs/promises';
import type { FileHandle } from 'node:fs/promises';
import { folderOf, osPath } from '../../../src/fs/paths.js';
import { replaceFile, unlessMissing } from '../../../src/fs/replace-file.js';
import { MetamineError } from '../../../src/model/errors.js';
import { BlockWriter } from './blocks.js';
import type { Layout } from './layout.js';
import { readSnapshot, Snapshot } from './snapshot.js';

/** Leaves out ctime, so that a chmod or a backup's hard link does not count as a replacement. */
const fingerprintOf = (stats?: BigIntStats): string =>
  stats ? `${stats.ino}-${stats.size}-${stats.mtimeNs}` : 'absent';
const versionOf = (stats: BigIntStats): string => `${fingerprintOf(stats)}-${stats.ctimeNs}`;

type Load = (handle: FileHandle, stats: BigIntStats) => Promise<Snapshot> | Snapshot | undefined;

/** A batch store's file. It is read through again only after someone else has changed it. */
export class StoreFile {
  #known: { version: string; snapshot: Snapshot } | undefined;

  constructor(
    private readonly path: string,
    private readonly layout: Layout,
    private readonly scratch: string,
  ) {}

  async fingerprint(): Promise<string> {
    return fingerprintOf(await this.#stat());
  }

  /** Whether the file has yet to be written, even if there are no items. */
  async isBlank(): Promise<boolean> {
    const stats = await this.#stat();
    return !stats || (stats.size === 0n && this.layout.frame.empty !== '');
  }

  /** What the file holds now; undefined if there is no file. */
  async read(): Promise<Snapshot | undefined> {
    const stats = await this.#stat();
    if (stats && versionOf(stats) === this.#known?.version) return this.#known.snapshot;
    await this.close();
    return stats && this.#open((handle) => readSnapshot(handle, this.layout, this.scratch));
  }

  /** Replaces the file with what `fill` writes, given the items it holds at that moment. */
  async replace(fill: (writer: BlockWriter, old?: Snapshot) => Promise<void>): Promise<void> {
    await mkdir(osPath(folderOf(this.path)), { recursive: true });
    let remember: Load | undefined;
    await replaceFile(this.path, async (draft) => {
      const old = await this.read();
      const frame = { ...(old?.frame ?? this.layout.frame), outdated: false };
      const writer = new BlockWriter(draft.handle, frame);
      await fill(writer, old);
      const blocks = await writer.end();
      const written = fingerprintOf(await draft.handle.stat({ bigint: true }));
      remember = (handle, stats) =>
        fingerprintOf(stats) === written
          ? new Snapshot(handle, blocks, frame, this.layout)
          : undefined;
    });
    await this.close();
    if (remember) await this.#open(remember);
  }

  async close(): Promise<void> {
    const known = this.#known;
    this.#known = undefined;
    await known?.snapshot.handle.close();
  }

  async #stat(): Promise<BigIntStats | undefined> {
    const stats = await unlessMissing(stat(osPath(this.path), { bigint: true }));
    if (stats && !stats.isFile()) throw new MetamineError('IO', 'it is not a regular file');
    return stats;
  }

  async #open(load: Load): Promise<Snapshot | undefined> {
    const flags = constants.O_RDONLY | constants.O_NONBLOCK;
    const handle = await unlessMissing(open(osPath(this.path), flags));
    if (!handle) return undefined;
    try {
      const stats = await handle.stat({ bigint: true });
      const snapshot = await load(handle, stats);
      if (snapshot) this.#known = { version: versionOf(stats), snapshot };
      return snapshot;
    } finally {
      if (this.#known?.snapshot.handle !== handle) await handle.close();
    }
  }
}
