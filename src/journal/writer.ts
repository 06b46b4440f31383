/** Writes one edit's journal. Whatever reverses a change is on disk before the change is made. */
import * as fs from 'node:fs';
import { open } from 'node:fs/promises';
import { fingerprintOf } from '../fs/fingerprint.js';
import { statusOf } from '../fs/listing.js';
import { tryLock } from '../fs/lock.js';
import { giveToFolderOwner } from '../fs/owner.js';
import { osPath } from '../fs/paths.js';
import { prepareFolder } from '../indexer/folder.js';
import { codeOf, isSystemError, MetamineError, reasonOf } from '../model/errors.js';
import { contentOfBytes, contentOfFile } from './content.js';
import { deltaOf } from './delta.js';
import { dropOldEdits, editNumbers, filesOfEdit, journalFolderOf } from './folder.js';
import { JOURNAL_FORMAT } from './format.js';
import type { Done, Effect, Ending, Head, Line, MoveStep, Span, WriteStep } from './format.js';

function syncFolder(folder: string): void {
  const fd = fs.openSync(folder, 'r');
  try {
    fs.fsyncSync(fd);
  } finally {
    fs.closeSync(fd);
  }
}

/** A file that only grows. What a failed write left is written over by the next. */
class Appender {
  readonly fd: number;
  size = 0;

  constructor(path: string, flags: string) {
    this.fd = fs.openSync(path, flags, 0o600);
    giveToFolderOwner(path);
  }

  append(bytes: Buffer): void {
    for (let at = 0; at < bytes.length;)
      at += fs.writeSync(this.fd, bytes, at, bytes.length - at, this.size + at);
    this.size += bytes.length;
  }
}

/** An edit gets its number and its file with its first change, so one that changes nothing leaves none. */
export class JournalWriter {
  readonly #index: string;
  readonly #head: Head;
  /** This edit's number, then the older ones. */
  #numbers: number[] = [];
  #steps: Appender | undefined;
  #bytes: Appender | undefined;
  #isFolderSynced = false;
  /** The step under way, until it is written. */
  #pending: WriteStep | MoveStep | undefined;
  #madeCount = 0;
  #hasChanges = false;

  constructor(index: string, what: Pick<Head, 'command' | 'undoes'>) {
    this.#index = index;
    this.#head = { kind: 'edit', format: JOURNAL_FORMAT, time: new Date().toISOString(), ...what };
  }

  /** Its number in the history, once it has changed something. */
  get number(): number | undefined {
    return this.#hasChanges ? this.#numbers[0] : undefined;
  }

  /** A system error's own code would pass the value on to the next scribe. */
  #guarded<Result>(work: () => Result): Result {
    try {
      return work();
    } catch (error) {
      if (!isSystemError(error)) throw error;
      const cause = `cannot write the journal in ${journalFolderOf(this.#index)}`;
      throw new MetamineError('IO', `${cause}: ${reasonOf(error)}`, { cause: error });
    }
  }

  #open(): Appender {
    if (this.#steps) return this.#steps;
    const [index, folder] = [this.#index, journalFolderOf(this.#index)];
    const older = editNumbers(index);
    if (older.length === 0) {
      prepareFolder(index);
      fs.mkdirSync(folder, { recursive: true, mode: 0o700 });
      giveToFolderOwner(folder);
      syncFolder(index);
    }
    const number = (older[0] ?? 0) + 1;
    try {
      this.#steps = new Appender(filesOfEdit(index, number).steps, 'wx');
    } catch (error) {
      if (codeOf(error) !== 'EEXIST') throw error;
      return this.#open();
    }
    // The lock tells an edit that is running from one that was killed.
    tryLock(this.#steps.fd);
    this.#numbers = [number, ...older];
    return this.#steps;
  }

  #append(...lines: Line[]): void {
    const steps = this.#open();
    const all = steps.size === 0 ? [this.#head, ...lines] : lines;
    steps.append(Buffer.from(all.map((line) => `${JSON.stringify(line)}\n`).join('')));
  }

  /** For lines that no undo depends on, and whose loss must not fail a change that was made. */
  #appendIfPossible(line: Line): void {
    try {
      this.#append(line);
    } catch (error) {
      if (!isSystemError(error)) throw error;
    }
  }

  /** Makes the step under way durable, with an effect that is about to happen. */
  commit(effect?: Effect): void {
    this.#guarded(() => {
      if (this.#bytes && effect && effect.kind !== 'xattrs') fs.fdatasyncSync(this.#bytes.fd);
      this.#append(...[this.#pending, effect].filter((line) => line !== undefined));
      this.#pending = undefined;
      fs.fdatasyncSync(this.#open().fd);
      if (!this.#isFolderSynced) syncFolder(journalFolderOf(this.#index));
      this.#isFolderSynced = true;
    });
  }

  /** Says that what was last committed has happened, whatever becomes of the rest of its step. */
  made(): void {
    this.#madeCount++;
  }

  /** Runs `work`, which commits before each change. A step that commits nothing is not recorded. */
  async step<Result>(
    step: WriteStep | MoveStep,
    work: () => Promise<Result>,
    { alsoChanged, tags }: Pick<Done, 'alsoChanged' | 'tags'> = {},
  ): Promise<Result> {
    this.#pending = step;
    this.#madeCount = 0;
    const isRecorded = (): boolean => this.#pending === undefined;
    const result = await work().catch((error: unknown) => {
      if (isRecorded()) this.#appendIfPossible({ kind: 'failed', made: this.#madeCount });
      this.#hasChanges ||= this.#madeCount > 0;
      throw error;
    });
    if (!isRecorded()) return result;
    this.#hasChanges = true;
    const stats = statusOf(step.kind === 'move' ? step.to : step.path);
    this.#appendIfPossible({
      kind: 'done',
      file: stats && fingerprintOf(stats),
      alsoChanged: alsoChanged?.length ? alsoChanged : undefined,
      tags: tags?.length ? tags : undefined,
    });
    return result;
  }

  async #store(chunks: AsyncIterable<Buffer> | Buffer[]): Promise<Span> {
    const bytes = this.#guarded(() => {
      this.#open();
      this.#isFolderSynced &&= this.#bytes !== undefined;
      const { bytes: path } = filesOfEdit(this.#index, this.#numbers[0] ?? 0);
      return (this.#bytes ??= new Appender(path, 'w'));
    });
    const start = bytes.size;
    for await (const chunk of chunks) this.#guarded(() => bytes.append(chunk));
    return [start, bytes.size];
  }

  /** Call it before `draft` takes the place of the file at `path`. */
  async commitContent(path: string, draft: string): Promise<void> {
    const oldFile = await open(osPath(path));
    try {
      const newFile = await open(osPath(draft));
      const delta = await this.#store(deltaOf(oldFile, newFile)).finally(() => newFile.close());
      const mtime = String((await oldFile.stat({ bigint: true })).mtimeNs);
      const [old, fresh] = await Promise.all([contentOfFile(path), contentOfFile(draft)]);
      this.commit({ kind: 'content', old, new: fresh, delta, mtime });
    } finally {
      await oldFile.close();
    }
  }

  async commitCompanion(path: string, old: Buffer | null, fresh: Buffer | null): Promise<void> {
    const mode = (statusOf(path)?.mode ?? 0) & 0o777;
    this.commit({
      kind: 'companion',
      path,
      old: old && { ...contentOfBytes(old), bytes: await this.#store([old]), mode },
      new: fresh && contentOfBytes(fresh),
    });
  }

  /** An undo that ends is recorded even if it changed nothing, as the next then goes further back. */
  close(ending: Ending): void {
    const isKept = this.#hasChanges || (this.#head.undoes !== undefined && ending !== 'stopped');
    if (isKept) this.#appendIfPossible({ kind: 'end', ending });
    const [number] = this.#numbers;
    if (number === undefined) return;
    try {
      const { steps, bytes } = filesOfEdit(this.#index, number);
      if (isKept) dropOldEdits(this.#index, this.#numbers);
      else for (const file of [bytes, steps]) fs.rmSync(file, { force: true });
    } finally {
      for (const file of [this.#steps, this.#bytes]) if (file) fs.closeSync(file.fd);
    }
  }
}

/** Runs `work` as one edit. A dry run gets no journal. */
export async function asOneEdit<Result>(
  index: string,
  command: Head['command'],
  { dryRun, signal }: { dryRun?: boolean; signal?: AbortSignal },
  work: (journal: JournalWriter | undefined) => Promise<Result>,
): Promise<Result> {
  const journal = dryRun ? undefined : new JournalWriter(index, { command });
  let ending: Ending = 'stopped';
  try {
    const result = await work(journal);
    if (!signal?.aborted) ending = 'whole';
    return result;
  } finally {
    journal?.close(ending);
  }
}
