import { encodeEntry } from '../db/entry.js';
import type { MinerCache, StoredRecord } from '../db/entry.js';
import { termsOf } from '../db/terms/terms.js';
import { fingerprintOf, isUnchanged } from '../fs/fingerprint.js';
import { extensionOf, nameOf } from '../fs/paths.js';
import { readSmallFile } from '../fs/small-file.js';
import { KEPT_SOURCE } from '../model/built-in.js';
import { codeOf, isMissing, reasonOf } from '../model/errors.js';
import { merge } from '../model/merge.js';
import type { Merged } from '../model/merge.js';
import type { Companion } from '../model/miner.js';
import { keptResultOf, reuseResult, toCachedResult } from './cached-result.js';
import type { MinerInput } from './cached-result.js';
import { errorText, thrownText, toCleanResult } from './clean-result.js';
import type { CleanResult } from './clean-result.js';
import { earlierOf, FILE } from './earlier-entry.js';
import type { Earlier } from './earlier-entry.js';
import type { CompanionRef, Job, Outcome } from './job.js';
import { withoutRedeclared } from './later-fields.js';
import { mimeOfExtension, UNKNOWN_MIME } from './mime/extensions.js';
import { detectionStamp } from './mime/stored-type.js';
import type { LoadedMiner, MinerSet } from './miner-set.js';
import { sourceFieldsOf } from './source-fields.js';
import { SourceFile } from './source-file.js';

/** Faults that say nothing about the file, and may be gone next time. */
const PASSING = new Set([
  'EMFILE',
  'ENFILE',
  'ENOMEM',
  'EIO',
  'EAGAIN',
  'ESTALE',
  'ETIMEDOUT',
  'ENOTCONN',
  'ENOENT',
]);

/** Makes one file's record, running only the miners whose earlier result no longer holds. */
class Mining {
  readonly #job: Job;
  readonly #minerSet: MinerSet;
  readonly #file: SourceFile;
  readonly #before: Earlier | undefined;
  readonly #results: MinerCache['miners'] = {};
  readonly #raw: StoredRecord['raw'] = {};
  readonly #errors: StoredRecord['errors'] = [];
  #readable = true;
  #mined = false;
  #unsettled = false;

  constructor(job: Job, minerSet: MinerSet) {
    this.#job = job;
    this.#minerSet = minerSet;
    this.#before = earlierOf(job);
    this.#mined = !this.#before;
    this.#file = new SourceFile(
      job.path,
      job.fingerprint.size,
      minerSet.limits,
      this.#before?.mime,
    );
  }

  async run(begin: (miner: number) => void): Promise<Outcome> {
    try {
      const mime = this.#open();
      if (mime === undefined) return null;
      for (const [at, loaded] of this.#minerSet.miners.entries()) {
        const running = this.#consult(loaded, () => begin(at));
        if (running) await running;
      }
      return this.#outcome(mime, await this.#merge(mime));
    } finally {
      this.#file.close();
    }
  }

  /** Gives the file's type, or undefined if no regular file is there any more. */
  #open(): string | undefined {
    try {
      return this.#file.mime;
    } catch (error) {
      if (isMissing(error) || ['ELOOP', 'ENXIO', 'BAD_INPUT'].includes(codeOf(error) ?? ''))
        return undefined;
      this.#readable = false;
      this.#errors.push({
        miner: FILE,
        message: `cannot be read: ${this.#noted(error, reasonOf)}`,
      });
      return mimeOfExtension(extensionOf(this.#file.name)) ?? UNKNOWN_MIME;
    }
  }

  #noted(error: unknown, describe = thrownText): string {
    // A plugin's own missing file is its fault, not a sign that ours has vanished.
    const code = codeOf(error) ?? '';
    this.#unsettled ||= PASSING.has(code) && (code !== 'ENOENT' || !this.#file.opened);
    return errorText(describe(error));
  }

  #companion({ path, inherited }: CompanionRef): Companion {
    const read = (limit: number): Buffer => {
      try {
        return readSmallFile(path, limit);
      } catch (error) {
        this.#unsettled ||= PASSING.has(codeOf(error) ?? '');
        throw error;
      }
    };
    return { name: nameOf(path), path, inherited, read };
  }

  /** Takes over the miner's earlier result, if that still holds. */
  #reuse(input: MinerInput): boolean {
    if (!this.#before) return false;
    const { stored, cache } = this.#before;
    const cached = cache.miners[input.loaded.name];
    // Only the miners that take every file give the same under another type.
    const takesAnyType =
      input.loaded.readsCompanions || (input.loaded.takesEmpty && !input.loaded.isForeign);
    if (!takesAnyType && this.#file.mime !== stored.mime) return false;
    if (!cached) {
      return (
        cache.minerSet === this.#minerSet.digest &&
        stored.path === this.#job.path &&
        !input.loaded.readsCompanions
      );
    }
    const result = reuseResult(input, cached, stored);
    if (result) this.#record(input, result);
    return result !== undefined;
  }

  /** Gives a promise only if the miner runs, as most miners pass most files by. */
  #consult(loaded: LoadedMiner, begin: () => void): Promise<void> | undefined {
    if ('derive' in loaded.miner && !loaded.isForeign) return undefined;
    const file = this.#file;
    const companions = loaded.readsCompanions
      ? this.#job.companions.filter(({ miner }) => miner === loaded.name)
      : [];
    const hasInput = loaded.readsCompanions
      ? companions.length > 0
      : this.#readable && (file.size > 0 || loaded.takesEmpty);
    if (!hasInput) return undefined;
    const input = { minerSet: this.#minerSet, loaded, path: this.#job.path, companions };
    if (this.#reuse(input)) return undefined;
    const sawFields = loaded.fieldUse.watch();
    const record = (result: CleanResult): undefined => {
      result.dependsOnFields ||= sawFields();
      this.#record(input, result);
      this.#mined = true;
    };
    const fault = this.#job.skippedMiners?.[loaded.name];
    // What the miner looked at was lost with its thread.
    if (fault)
      return record({ errors: [fault], dependsOnFields: loaded.ignoresFields !== 'always' });
    const fail = (error: unknown): undefined => record({ errors: [this.#noted(error)] });
    try {
      file.companions = companions.map((companion) => this.#companion(companion));
      // A third party's `accepts` can hang as well as its `mine`.
      if (loaded.isForeign) begin();
      if (!loaded.miner.accepts(file)) return undefined;
      if (!loaded.isForeign) begin();
      return Promise.resolve(loaded.miner.mine(file))
        .then((result) => withoutRedeclared(result, loaded.redeclared, this.#minerSet.fields))
        .then((result) => record(toCleanResult(result, this.#minerSet, loaded.from)))
        .catch(fail);
    } catch (error) {
      return fail(error);
    }
  }

  #record(input: MinerInput, result: CleanResult): void {
    const { name } = input.loaded;
    this.#results[name] = toCachedResult(input, result);
    if (result.raw) this.#raw[name] = result.raw;
    for (const message of result.errors) this.#errors.push({ miner: name, message });
  }

  /** Merges all results, with those of the miners that work from the others'. */
  async #merge(mime: string): Promise<Merged> {
    const { path, kept } = this.#job;
    const minerSet = this.#minerSet;
    if (kept) this.#results[KEPT_SOURCE] = keptResultOf(kept);
    const mergeAll = (): Merged =>
      merge(sourceFieldsOf(this.#results, minerSet.sources), minerSet.fields);
    let merged = mergeAll();
    for (const loaded of minerSet.derived) {
      const input = { minerSet, loaded, path, companions: [] };
      try {
        const result = loaded.miner.derive(
          { name: this.#file.name, mime },
          merged.fields,
          minerSet.fields,
        );
        if (!result) continue;
        this.#record(input, toCleanResult(await result, minerSet, loaded.from));
        merged = mergeAll();
      } catch (error) {
        this.#record(input, { errors: [this.#noted(error)] });
      }
    }
    return merged;
  }

  #outcome(mime: string, { fields, sources }: Merged): Outcome {
    const { path, fingerprint } = this.#job;
    const { size, mtime } = fingerprint;
    const indexed = this.#before?.stored.indexed ?? 0;
    const stored = {
      path,
      size,
      mtime: Math.round(mtime),
      indexed,
      mime,
      fields,
      sources,
      raw: this.#raw,
      errors: this.#errors,
    };
    const changed = this.#mined || JSON.stringify(stored) !== JSON.stringify(this.#before?.stored);
    if (changed) stored.indexed = Date.now();
    const { opened } = this.#file;
    return {
      entry: encodeEntry(stored, {
        minerSet: this.#minerSet.digest,
        miners: this.#results,
        detection: detectionStamp(),
      }),
      terms: changed ? termsOf(stored) : undefined,
      mined: this.#mined,
      failed: this.#errors.length > 0,
      unsettled:
        this.#unsettled ||
        (opened !== undefined && !isUnchanged(fingerprintOf(opened), fingerprint)),
    };
  }
}

/** `begin` is told each miner's place in the set before that miner gets the file. */
export function mineFile(
  job: Job,
  minerSet: MinerSet,
  begin: (miner: number) => void,
): Promise<Outcome> {
  return new Mining(job, minerSet).run(begin);
}
