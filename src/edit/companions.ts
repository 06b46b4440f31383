import { constants } from 'node:fs';
import { access, rm } from 'node:fs/promises';
import { statusOf } from '../fs/listing.js';
import { childOf, osPath } from '../fs/paths.js';
import { replaceFile, syncFolder } from '../fs/replace-file.js';
import type { Draft } from '../fs/replace-file.js';
import { readSmallFile } from '../fs/small-file.js';
import type { JournalWriter } from '../journal/writer.js';
import { decline } from '../model/changes.js';
import { MetamineError } from '../model/errors.js';
import type { Companion } from '../model/miner.js';

export function changedMeanwhile(path: string): MetamineError {
  return new MetamineError(
    'CONFLICT',
    `${path} was changed by another program meanwhile; try again`,
  );
}

/** How changes are made: not at all, or each after the journal has what reverses it. */
export interface Writing {
  dryRun?: boolean;
  journal?: JournalWriter;
}

/** The companions in one folder during one edit. Each is read once, and written only if still so. */
export class Companions {
  readonly #folder: string;
  readonly #writing: Writing;
  readonly #mode: number;
  /** Undefined until it is read. */
  readonly #contents: Map<string, Buffer | undefined>;

  /** A new companion is no more readable than the `mode` of what it describes. */
  constructor(folder: string, names: readonly string[], mode: number, writing: Writing = {}) {
    this.#folder = folder;
    this.#writing = writing;
    this.#mode = (mode & 0o066) | 0o600;
    this.#contents = new Map(names.map((name) => [name, undefined]));
  }

  get all(): Companion[] {
    return [...this.#contents.keys()].map((name) => ({
      name,
      path: childOf(this.#folder, name),
      inherited: false,
      read: (limit) => this.#read(name, limit),
    }));
  }

  #read(name: string, limit: number): Buffer {
    const content = this.#contents.get(name) ?? readSmallFile(childOf(this.#folder, name), limit);
    this.#contents.set(name, content);
    return content;
  }

  /** Null deletes. Gives the path, unless it already was so. */
  async write(name: string, given: Buffer | string | null): Promise<string | undefined> {
    if (/^\.{0,2}$|[/\0]/.test(name))
      decline(`${JSON.stringify(name)} names no file in the folder`);
    const path = childOf(this.#folder, name);
    const content = given === null ? null : Buffer.from(given);
    const stats = statusOf(path);
    if (stats && !stats.isFile()) decline(`${name} is in the way: it is not a regular file`);
    const old = this.#contents.has(name) ? this.#read(name, Infinity) : undefined;
    if (content ? old?.equals(content) : !old) return undefined;
    await access(osPath(this.#folder), constants.W_OK);
    if (stats) await access(osPath(path), constants.W_OK);
    const { dryRun, journal } = this.#writing;
    await journal?.commitCompanion(path, old ?? null, content);
    if (!dryRun) await this.#store(path, old, content);
    journal?.made();
    if (content) this.#contents.set(name, content);
    else this.#contents.delete(name);
    return path;
  }

  async #store(path: string, old: Buffer | undefined, content: Buffer | null): Promise<void> {
    const check = (): void => {
      const now = statusOf(path) && readSmallFile(path, Infinity);
      if (old ? !now?.equals(old) : now) throw changedMeanwhile(path);
    };
    if (content) {
      const write = async ({ handle }: Draft): Promise<void> => {
        check();
        await handle.writeFile(content);
      };
      await replaceFile(path, write, this.#mode);
      return;
    }
    check();
    await rm(osPath(path));
    await syncFolder(this.#folder);
  }
}
