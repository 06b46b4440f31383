/** Reverses what a write did on disk, byte for byte, where that is still as the write left it. */
import { closeSync } from 'node:fs';
import { lstat, open, writeFile } from 'node:fs/promises';
import { Companions } from '../edit/companions.js';
import type { Writing } from '../edit/companions.js';
import { rewrite } from '../edit/rewrite.js';
import { writeXattrs } from '../edit/xattrs.js';
import { regularFileAt, statusOf } from '../fs/listing.js';
import { childOf, folderOf, nameOf, osPath, stemOf } from '../fs/paths.js';
import { openRegular } from '../fs/small-file.js';
import { getXattr } from '../fs/xattr.js';
import { contentOfBytes, contentOfFile } from '../journal/content.js';
import { applyDelta } from '../journal/delta.js';
import type {
  CompanionEffect,
  Content,
  ContentEffect,
  Effect,
  XattrsEffect,
} from '../journal/format.js';
import { MetamineError, reasonOf } from '../model/errors.js';

export interface Reversal {
  /** Whether it can be reversed exactly, is as before already, or was changed since. */
  state: 'as left' | 'as before' | 'changed';
  /** The file that it changes. */
  path: string;
  run(): Promise<void> | void;
}

/** A companion's path beside a file that has moved. */
function beside(companion: string, oldPath: string, path: string): string {
  if (folderOf(companion) === oldPath) return childOf(path, nameOf(companion));
  const [name, old, fresh] = [nameOf(companion), nameOf(oldPath), nameOf(path)];
  const [from, to] = name.includes(old) ? [old, fresh] : [stemOf(old), stemOf(fresh)];
  return childOf(
    folderOf(path),
    name.replace(from, () => to),
  );
}

export class EffectReverser {
  readonly #bytesFile: string;
  readonly #writing: Writing;
  /** What a dry run has put back, by path. */
  readonly #rehearsed = new Map<string, Content | null>();

  constructor(bytesFile: string, writing: Writing) {
    this.#bytesFile = bytesFile;
    this.#writing = writing;
  }

  /** The file that was written as `oldPath` is at `path` now. */
  async prepare(effect: Effect, oldPath: string, path: string): Promise<Reversal> {
    if (effect.kind === 'xattrs') return this.#prepareXattrs(effect, path);
    let target = effect.kind === 'content' ? path : beside(effect.path, oldPath, path);
    // Another program renames a file without its companions.
    if (
      effect.kind === 'companion' &&
      !statusOf(target) &&
      !statusOf(oldPath) &&
      statusOf(effect.path)
    )
      target = effect.path;
    const seen = regularFileAt(target);
    const rehearsed = this.#rehearsed.get(target);
    const now = rehearsed === undefined ? seen && (await contentOfFile(target)) : rehearsed;
    const is = (content: Content | null): boolean => now?.sha256 === content?.sha256;
    const run = async (): Promise<void> => {
      if (this.#writing.dryRun) this.#rehearsed.set(target, effect.old);
      else if (effect.kind === 'content') await this.#restoreContent(effect, target);
      else await this.#restoreCompanion(effect, target);
    };
    return {
      path: target,
      run,
      state: is(effect.old) ? 'as before' : is(effect.new) ? 'as left' : 'changed',
    };
  }

  #prepareXattrs({ values }: XattrsEffect, path: string): Reversal {
    function withFile<Result>(work: (fd: number) => Result): Result {
      const { fd } = openRegular(path);
      try {
        return work(fd);
      } finally {
        closeSync(fd);
      }
    }
    const now = withFile((fd) =>
      values.map(({ name }) => getXattr(fd, name)?.toString('base64') ?? null),
    );
    const left = values.filter(({ old }, at) => now[at] !== old);
    const isAsLeft = values.every((value, at) => now[at] === value.old || now[at] === value.new);
    const old = new Map(
      left.map(({ name, old }) => [name, old === null ? null : Buffer.from(old, 'base64')]),
    );
    return {
      path,
      state: left.length === 0 ? 'as before' : isAsLeft ? 'as left' : 'changed',
      run: () => void withFile((fd) => writeXattrs(path, fd, old, this.#writing)),
    };
  }

  #damaged(cause = 'it does not give the old content'): MetamineError {
    return new MetamineError('IO', `${this.#bytesFile} cannot be used: ${cause}`);
  }

  #openBytes(): ReturnType<typeof open> {
    return open(this.#bytesFile).catch((error: unknown) =>
      Promise.reject(this.#damaged(reasonOf(error))),
    );
  }

  async #restoreContent(effect: ContentEffect, path: string): Promise<void> {
    const seen = await lstat(osPath(path));
    const job = { ...this.#writing, path, seen, mtime: BigInt(effect.mtime) };
    await rewrite(job, async (draft) => {
      const bytes = await this.#openBytes();
      try {
        const file = await open(osPath(path));
        await writeFile(osPath(draft), applyDelta(bytes, effect.delta, file)).finally(() =>
          file.close(),
        );
      } finally {
        await bytes.close();
      }
      if ((await contentOfFile(draft)).sha256 !== effect.old.sha256) throw this.#damaged();
    });
  }

  async #restoreCompanion({ old }: CompanionEffect, path: string): Promise<void> {
    const content = old && Buffer.alloc(old.size);
    if (old && content) {
      const bytes = await this.#openBytes();
      await bytes.read(content, 0, old.size, old.bytes[0]).finally(() => bytes.close());
      if (contentOfBytes(content).sha256 !== old.sha256) throw this.#damaged();
    }
    const present = statusOf(path) ? [nameOf(path)] : [];
    await new Companions(folderOf(path), present, old?.mode ?? 0, this.#writing).write(
      nameOf(path),
      content,
    );
  }
}
