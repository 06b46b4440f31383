/** A folder's files in flat arrays: a folder may hold a million, and objects cross threads slowly. */
import type { Stats } from 'node:fs';
import type { Fingerprint } from '../fs/fingerprint.js';
import { childOf, nameOf } from '../fs/paths.js';
import type { CompanionRef } from '../mine/job.js';

export interface PackedFiles {
  names: string[];
  numbers: Float64Array;
  /** For each file, the miner, name and stamp of each companion, joined by `/`. */
  companions: string[];
}

export interface ListedFile {
  name: string;
  fingerprint: Fingerprint;
  /** A digest of what the record depends on besides the file: companions and miners. */
  context: number;
  /** The latest ctime of the file and its companions. */
  newest: number;
  companions: CompanionRef[];
}

const WIDTH = 7;

export class FileList {
  readonly #names: string[] = [];
  readonly #companions: string[] = [];
  readonly #numbers: number[] = [];

  get length(): number {
    return this.#names.length;
  }

  add(
    name: string,
    stats: Stats,
    context: number,
    newest: number,
    companions: CompanionRef[],
  ): void {
    this.#names.push(name);
    this.#numbers.push(
      stats.ino,
      stats.birthtimeMs,
      stats.size,
      stats.mtimeMs,
      stats.ctimeMs,
      context,
      newest,
    );
    this.#companions.push(
      companions.length === 0
        ? ''
        : companions.flatMap(({ miner, path, stamp }) => [miner, nameOf(path), stamp]).join('/'),
    );
  }

  pack(): PackedFiles {
    return {
      names: this.#names,
      numbers: Float64Array.from(this.#numbers),
      companions: this.#companions,
    };
  }
}

export function* unpackFiles(folder: string, files: PackedFiles): Generator<ListedFile> {
  for (const [at, name] of files.names.entries()) {
    const number = (column: number): number => files.numbers[at * WIDTH + column] ?? 0;
    const parts = files.companions[at] ? files.companions[at].split('/') : [];
    const companions: CompanionRef[] = [];
    while (parts.length > 0) {
      const [miner = '', companion = '', stamp] = parts.splice(0, 3);
      companions.push({
        miner,
        path: childOf(folder, companion),
        stamp: Number(stamp),
        inherited: false,
      });
    }
    const fingerprint = {
      ino: number(0),
      birth: number(1),
      size: number(2),
      mtime: number(3),
      ctime: number(4),
    };
    yield { name, fingerprint, context: number(5), newest: number(6), companions };
  }
}
