/** Pictures on disk, one file each. Any of them may vanish at any time, so processes need no lock. */
import { createHash, randomUUID } from 'node:crypto';
import { lstat, lutimes, mkdir, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { giveToFolderOwner } from '../fs/owner.js';
import { isMissing } from '../model/errors.js';
import { namesIn, unlessMissing } from './folder.js';

export interface Entry {
  /** The state of the record for which it was made or last checked. */
  stamp: string;
  /** The digest of the file's content. Absent, like the bytes, if no picture could be made. */
  digest?: string;
  /** Epoch ms. */
  written: number;
  bytes: Buffer;
}

const HOUR_MS = 3_600_000;
const LONGEST_UNUSED_MS = 30 * 24 * HOUR_MS;
/** A sweep leaves this share of the limit, so that the next is not due at once. */
const FILL_AFTER_SWEEP = 0.9;
const DISK_BLOCK = 4096;
const CHECKSUM_LENGTH = 20;

const checksumOf = (bytes: Buffer): Buffer => createHash('sha1').update(bytes).digest();
const spaceFor = (size: number): number => Math.ceil(size / DISK_BLOCK) * DISK_BLOCK;

/** A checksum of the rest, a line of JSON, and the picture. */
function encode({ bytes, ...facts }: Entry): Buffer {
  const body = Buffer.concat([Buffer.from(`${JSON.stringify(facts)}\n`), bytes]);
  return Buffer.concat([checksumOf(body), body]);
}

function decode(stored: Buffer): Entry | undefined {
  const body = stored.subarray(CHECKSUM_LENGTH);
  if (!checksumOf(body).equals(stored.subarray(0, CHECKSUM_LENGTH))) return undefined;
  const end = body.indexOf('\n');
  return { ...(JSON.parse(body.toString('utf8', 0, end)) as Entry), bytes: body.subarray(end + 1) };
}

export class PreviewCache {
  readonly #folder: string;
  readonly #limit: number;
  readonly #onFault: (error: unknown) => void;
  readonly #timer = setInterval(() => this.#sweepSoon(), HOUR_MS).unref();
  /** Bytes that may be written before the next sweep. */
  #room = 0;
  #isClosed = false;
  #sweeping: Promise<void> | undefined;

  /** No method throws: without its cache, a picture is only slower. */
  constructor(folder: string, limit: number, onFault: (error: unknown) => void) {
    this.#folder = folder;
    this.#limit = limit;
    this.#onFault = onFault;
    this.#sweepSoon();
  }

  /** Undefined if it is missing or damaged. A file's time of modification stands for its last use. */
  async read(name: string): Promise<Entry | undefined> {
    const path = join(this.#folder, name);
    try {
      const entry = decode(await readFile(path));
      const now = new Date();
      await lutimes(path, now, now).catch(this.#onFault);
      return entry;
    } catch (error) {
      if (!isMissing(error)) this.#onFault(error);
      return undefined;
    }
  }

  async write(name: string, entry: Entry): Promise<void> {
    const stored = encode(entry);
    if (stored.length > this.#limit) return;
    const draft = join(this.#folder, `${randomUUID()}.new`);
    try {
      if (await mkdir(this.#folder, { recursive: true, mode: 0o700 }))
        giveToFolderOwner(this.#folder);
      await writeFile(draft, stored, { mode: 0o600, flag: 'wx' });
      giveToFolderOwner(draft);
      await rename(draft, join(this.#folder, name));
    } catch (error) {
      if (!isMissing(error)) this.#onFault(error);
      await rm(draft, { force: true }).catch(this.#onFault);
    }
    this.#room -= spaceFor(stored.length);
    if (this.#room < 0) this.#sweepSoon();
  }

  #sweepSoon(): void {
    this.#sweeping ??= this.#sweepUntilItFits();
  }

  async #sweepUntilItFits(): Promise<void> {
    do {
      this.#room = 0;
      const room = await this.#sweep().catch((error) => (this.#onFault(error), this.#limit));
      // Another process may be filling it too.
      this.#room += Math.min(room, this.#limit * (1 - FILL_AFTER_SWEEP));
    } while (this.#room < 0 && !this.#isClosed);
    this.#sweeping = undefined;
  }

  /** Removes what is old, and then the least recently used. Gives the room that is left. */
  async #sweep(): Promise<number> {
    const files: { path: string; used: number; space: number }[] = [];
    for (const name of await namesIn(this.#folder)) {
      if (this.#isClosed) return 0;
      const path = join(this.#folder, name);
      const stats = await lstat(path).catch(unlessMissing);
      if (stats?.isFile()) files.push({ path, used: stats.mtimeMs, space: spaceFor(stats.size) });
    }
    let total = files.reduce((sum, { space }) => sum + space, 0);
    for (const { path, used, space } of files.sort((a, b) => a.used - b.used)) {
      if (total <= this.#limit * FILL_AFTER_SWEEP && used > Date.now() - LONGEST_UNUSED_MS) break;
      await rm(path, { force: true });
      total -= space;
    }
    return this.#limit - total;
  }

  async close(): Promise<void> {
    clearInterval(this.#timer);
    this.#isClosed = true;
    await this.#sweeping;
  }
}
