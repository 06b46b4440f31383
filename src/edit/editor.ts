/** Edits many files: a folder's worth at a time under its lock. */
import type { Stats } from 'node:fs';
import { lstat } from 'node:fs/promises';
import { statusOf } from '../fs/listing.js';
import { lock, openToLock } from '../fs/lock.js';
import { folderOf, osPath } from '../fs/paths.js';
import type { JournalWriter } from '../journal/writer.js';
import { codeOf, MetamineError } from '../model/errors.js';
import type { MinerContext } from '../model/miner.js';
import type { Inspector, ShowOptions } from '../workspace/inspector.js';
import type { WriterOptions } from '../workspace/writer.js';
import { FileEdit } from './file-edit.js';
import { editFolder } from './folder-edit.js';
import { inFolders } from './folder-lock.js';
import type { Request } from './request.js';
import { faultAt } from './result.js';
import type { EditResult } from './result.js';
import { ScribeRunner } from './scribe-runner.js';
import type { LoadedScribe } from './scribes.js';
import { statedFieldsOf } from './source-values.js';
import { oldValuesOf } from './write-step.js';

export interface EditOptions extends WriterOptions, ShowOptions {
  /** The scribe that gets the values. By default the first that can hold each. */
  to?: string;
  /** Gives the same results and writes nothing. */
  dryRun?: boolean;
  /** Keeps the modification time of a file that is rewritten. */
  keepMtime?: boolean;
  /** Called as files are done, before the index is updated. */
  onResult?: (result: EditResult) => void | Promise<void>;
}

type EditorOptions = EditOptions & { journal?: JournalWriter };

/** A folder is listed twice for each batch, and other edits in it wait for as long as one takes. */
const BATCH_SIZE = 100;
const BATCH_MILLISECONDS = 1000;

/** A path that cannot be looked at is edited as a file, which gives the error. */
function isFolder(path: string): boolean {
  try {
    return statusOf(path)?.isDirectory() ?? false;
  } catch {
    return false;
  }
}

/** One call's edit. A fault of one file is in its result, and stops no other. */
export class Editor {
  readonly results: EditResult[] = [];
  readonly #inspector: Inspector;
  readonly #scribes: readonly LoadedScribe[];
  readonly #context: MinerContext;
  readonly #requestFor: (path: string) => Request;
  readonly #options: EditorOptions;

  constructor(
    inspector: Inspector,
    scribes: readonly LoadedScribe[],
    context: MinerContext,
    requestFor: (path: string) => Request,
    options: EditorOptions,
  ) {
    this.#inspector = inspector;
    this.#scribes = scribes;
    this.#context = context;
    this.#requestFor = requestFor;
    this.#options = options;
  }

  async run(paths: readonly string[]): Promise<void> {
    const { signal, onResult } = this.#options;
    const homes = paths.map((path) => (isFolder(path) ? path : folderOf(path)));
    for (let at = 0; at < paths.length; at = this.results.length) {
      signal?.throwIfAborted();
      const home = homes[at] ?? '/';
      let end = at + 1;
      while (end < at + BATCH_SIZE && homes[end] === home) end++;
      try {
        await inFolders([home], this.#options, () => this.#editBatch(paths.slice(at, end), home));
      } catch (error) {
        signal?.throwIfAborted();
        const path = paths[at] ?? '';
        if (this.results.length > at) throw error;
        this.results.push({ path, writes: [], notes: [], errors: [faultAt(path, error)] });
      }
      for (const result of this.results.slice(at)) await onResult?.(result);
    }
  }

  async #editBatch(paths: string[], home: string): Promise<void> {
    const { to, dryRun, journal } = this.#options;
    const deadline = Date.now() + BATCH_MILLISECONDS;
    const written = new Map<EditResult, FileEdit>();
    this.#inspector.refresh();
    for (const path of paths) {
      const result: EditResult = { path, writes: [], notes: [], errors: [] };
      this.results.push(result);
      try {
        const stats = await lstat(osPath(path));
        if (path === home) {
          const top = this.#inspector.topOf(path);
          const choice = { scribes: this.#scribes, to, dryRun, journal };
          await editFolder(result, top, stats, this.#requestFor(path), choice, this.#context);
          break;
        }
        const edit = await this.#editFile(result, stats);
        if (result.writes.length > 0 && !dryRun) written.set(result, edit);
      } catch (error) {
        if (codeOf(error) === 'CONFIG') throw error;
        result.errors.push(faultAt(path, error));
      }
      if (this.#options.signal?.aborted || Date.now() > deadline) break;
    }
    this.#inspector.refresh();
    for (const [{ path, errors }, edit] of written) {
      await this.#inspector.inspect(path).then(
        (inspected) => edit.confirm(statedFieldsOf(inspected)),
        (error: unknown) => errors.push(faultAt(path, error)),
      );
    }
  }

  async #editFile(result: EditResult, stats: Stats): Promise<FileEdit> {
    // Hard links in other folders share the extended attributes, but not the folder's lock.
    const shared = stats.isFile() && stats.nlink > 1 ? await openToLock(result.path) : undefined;
    try {
      if (shared) await lock(shared.fd, this.#options.signal);
      const file = await this.#inspector.inspect(result.path);
      const unreadable = file.record.errors.find(({ miner }) => miner === 'file');
      if (unreadable) throw new MetamineError('IO', unreadable.message);
      const [{ to, dryRun, journal, keepMtime }, { limits }] = [this.#options, this.#context];
      const { mineWith } = this.#inspector;
      const runner = new ScribeRunner(file, stats, {
        limits,
        mineWith,
        dryRun,
        journal,
        keepMtime,
      });
      const choice = { scribes: this.#scribes, to };
      const edit = new FileEdit(
        result,
        file,
        runner,
        this.#requestFor(result.path),
        choice,
        this.#context,
      );
      await edit.run().finally(() => {
        if (runner.steps.length > 0) result.old = oldValuesOf(runner.steps);
      });
      return edit;
    } finally {
      await shared?.close();
    }
  }
}
