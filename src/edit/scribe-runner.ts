/** Hands one file to scribes, with the safe ways to write it. */
import type { Stats } from 'node:fs';
import { lstat } from 'node:fs/promises';
import { folderOf, nameOf, osPath } from '../fs/paths.js';
import type { WriteStep } from '../journal/format.js';
import type { MinedFields } from '../mine/single-miner.js';
import { SourceFile } from '../mine/source-file.js';
import { decline } from '../model/changes.js';
import type { Limits } from '../model/limits.js';
import type { FileRecord } from '../model/record.js';
import type { EditedFile, FieldChanges, TagChange } from '../model/scribe.js';
import { WorkerLost } from '../workers/pool.js';
import type { Inspected, Inspector } from '../workspace/inspector.js';
import { Companions } from './companions.js';
import type { Writing } from './companions.js';
import { rewrite } from './rewrite.js';
import type { LoadedScribe } from './scribes.js';
import { scribeStep } from './write-step.js';
import { writeXattrs } from './xattrs.js';

export interface ScribeRunnerOptions extends Writing {
  limits: Limits;
  /** Reads a draft back, in a worker and under its limits. */
  mineWith: Inspector['mineWith'];
  keepMtime?: boolean;
}

/** What a scribe did. */
export interface WriteOutcome {
  /** Absent for a scribe that writes by its own means. */
  paths?: string[];
  /** For each field, why a value stays. */
  kept: [field: string, message: string][];
  alsoChanged: TagChange[];
  /** Every native value that changed, if the scribe says so. */
  tags: TagChange[];
}

type Intent = Pick<
  EditedFile,
  'dropsTag' | 'isChosen' | 'removesOnlyHere' | 'shiftedFrom' | 'tagsToRestore'
>;

export class ScribeRunner {
  /** The writes that were made. */
  readonly steps: WriteStep[] = [];
  readonly #record: FileRecord;
  readonly #inspected: Inspected;
  readonly #options: ScribeRunnerOptions;
  readonly #companions = new Map<string, Companions>();
  #seen: Stats;

  /** `seen` is the file's status from before it was inspected. */
  constructor(inspected: Inspected, seen: Stats, options: ScribeRunnerOptions) {
    this.#record = inspected.record;
    this.#inspected = inspected;
    this.#seen = seen;
    this.#options = options;
  }

  #companionsOf(miner: string): Companions {
    const names = this.#inspected.companions
      .filter((companion) => companion.miner === miner && !companion.inherited)
      .map(({ path }) => nameOf(path));
    const companions =
      this.#companions.get(miner) ??
      new Companions(folderOf(this.#record.path), names, this.#seen.mode, this.#options);
    this.#companions.set(miner, companions);
    return companions;
  }

  #open(miner: string): SourceFile {
    const { limits } = this.#options;
    const file = new SourceFile(this.#record.path, this.#seen.size, limits, this.#record.mime);
    file.companions = this.#companionsOf(miner).all;
    return file;
  }

  async #mine(miner: string, path: string): Promise<MinedFields | undefined> {
    try {
      return await this.#options.mineWith({ miner, path, mime: this.#record.mime });
    } catch (error) {
      if (!(error instanceof WorkerLost)) throw error;
      return decline(`the result could not be checked: the ${miner} miner ${error.message}`);
    }
  }

  accepts({ miner, scribe }: LoadedScribe): boolean {
    const file = this.#open(miner);
    try {
      return scribe.accepts(file);
    } finally {
      file.close();
    }
  }

  /** The tags in all copies of a scribe's place, also those that its miner passes over. */
  tagCopies({ miner, scribe }: LoadedScribe): string[] {
    const raw = this.#record.raw[miner];
    return (scribe.tagKeys ?? [])
      .map((key) => raw?.[key])
      .flatMap((copy) => (typeof copy === 'string' ? copy.split(/[,;]/) : (copy ?? [])))
      .map((tag) => (typeof tag === 'string' ? tag.trim() : ''))
      .filter(Boolean);
  }

  /** The faults that a miner found in the file. */
  errorsOf(miner: string): string[] {
    return this.#record.errors.filter((one) => one.miner === miner).map(({ message }) => message);
  }

  async write(loaded: LoadedScribe, changes: FieldChanges, intent: Intent): Promise<WriteOutcome> {
    const { dryRun, journal } = this.#options;
    const { rehearses } = loaded.scribe;
    const outcome: WriteOutcome = {
      paths: rehearses ? [] : undefined,
      kept: [],
      alsoChanged: [],
      tags: [],
    };
    const step: WriteStep = {
      ...scribeStep(this.#inspected, this.#seen, this.steps, loaded, changes),
      isChosen: intent.isChosen || undefined,
      isShift: intent.shiftedFrom !== undefined || undefined,
    };
    const work = async (): Promise<void> => {
      if (!rehearses) journal?.commit();
      if (rehearses || !dryRun) await this.#hand(loaded, changes, intent, outcome);
    };
    await (journal ? journal.step(step, work, outcome) : work());
    if (outcome.paths?.length !== 0) this.steps.push(step);
    return outcome;
  }

  async #hand(
    { miner, scribe }: LoadedScribe,
    changes: FieldChanges,
    intent: Intent,
    outcome: WriteOutcome,
  ): Promise<void> {
    const { dryRun, journal, keepMtime } = this.#options;
    const { path } = this.#record;
    const wrote = (written: string): void => void (outcome.paths ??= []).push(written);
    const source = this.#open(miner);
    const file: EditedFile = Object.assign(source, {
      errors: this.errorsOf(miner),
      ...intent,
      rewrite: async (fill: Parameters<EditedFile['rewrite']>[0]) => {
        const mine = (read: string) => this.#mine(miner, read);
        const mtime = keepMtime ? (await lstat(osPath(path), { bigint: true })).mtimeNs : undefined;
        await rewrite({ path, seen: this.#seen, changes, mine, dryRun, journal, mtime }, fill);
        this.#seen = await lstat(osPath(path));
        wrote(path);
      },
      writeCompanion: async (name: string, content: Buffer | string | null) => {
        const written = await this.#companionsOf(miner).write(name, content);
        if (written) wrote(written);
      },
      writeXattrs(values: ReadonlyMap<string, string | null>) {
        if (writeXattrs(path, source.fd, values, { dryRun, journal })) wrote(path);
      },
      reportKept: (field: string, message: string) => void outcome.kept.push([field, message]),
      recordTags: (tags: readonly TagChange[]) => void outcome.tags.push(...tags),
      reportChanged: (tags: readonly TagChange[]) => void outcome.alsoChanged.push(...tags),
    });
    try {
      await scribe.write(file, changes);
    } finally {
      source.close();
    }
  }
}
