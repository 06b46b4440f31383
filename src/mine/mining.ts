import { bodyOf, encodeEntry, memoOf } from '../db/entry.js';
import type { Body, Memo } from '../db/entry.js';
import { termsOf } from '../db/terms/terms.js';
import { Digest } from '../model/digest.js';
import { codeOf, isMissing, reasonOf } from '../model/errors.js';
import { fingerprintOf, isUnchanged } from '../fs/fingerprint.js';
import { readSmallFile } from '../fs/small-file.js';
import { merge } from '../model/merge.js';
import type { Companion } from '../model/miner.js';
import { extensionOf, nameOf } from '../fs/paths.js';
import { errorText, thrownText, toFinding } from './clean-result.js';
import type { Finding } from './clean-result.js';
import type { CompanionRef, Job, Outcome } from './job.js';
import type { Lineup, LoadedMiner } from './miner-set.js';
import { mimeOfExtension, UNKNOWN_MIME } from './mime/extensions.js';
import { offersOf } from './source-fields.js';
import { SourceFile } from './source-file.js';

/** The name in `errors` for a file that cannot be read at all. */
const FILE = 'file';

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
  readonly #lineup: Lineup;
  readonly #file: SourceFile;
  readonly #before: { body: Body; memo: Memo } | undefined;
  readonly #contributions: Memo['miners'] = {};
  readonly #raw: Body['raw'] = {};
  readonly #errors: Body['errors'] = [];
  #readable = true;
  #mined = false;
  #unsettled = false;

  constructor(job: Job, lineup: Lineup) {
    this.#job = job;
    this.#lineup = lineup;
    const body = job.previous === undefined ? undefined : bodyOf(job.previous);
    const wasRead = body && !body.errors.some(({ miner }) => miner === FILE);
    this.#before = wasRead ? { body, memo: memoOf(job.previous ?? '') } : undefined;
    this.#mined = !this.#before;
    this.#file = new SourceFile(
      job.path,
      job.fingerprint.size,
      lineup.limits,
      this.#before?.body.mime,
    );
  }

  async run(begin: (miner: number) => void): Promise<Outcome> {
    try {
      const mime = this.#open();
      if (mime === undefined) return null;
      for (const [at, loaded] of this.#lineup.miners.entries()) {
        const running = this.#consult(loaded, () => begin(at));
        if (running) await running;
      }
      return this.#outcome(mime);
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

  /** A digest of all that a miner's result depends on besides the content. A failed one may pass under other limits. */
  #stamp(loaded: LoadedMiner, companions: CompanionRef[], failed: boolean): number {
    if (!failed && companions.length === 0 && !loaded.miner.dependsOnPath)
      return loaded.stamp % 2 ** 32;
    const digest = new Digest().number(loaded.stamp).number(failed ? this.#lineup.limitsDigest : 0);
    for (const { stamp } of companions) digest.number(stamp);
    // An error may name a path, so it does not follow a move.
    return digest
      .text(loaded.miner.dependsOnPath || (failed && loaded.readsCompanions) ? this.#job.path : '')
      .value();
  }

  /** Takes over the miner's earlier result, if that still holds. */
  #reuse(loaded: LoadedMiner, companions: CompanionRef[]): boolean {
    if (!this.#before) return false;
    const { body, memo } = this.#before;
    const contribution = memo.miners[loaded.name];
    if (!contribution) {
      return (
        memo.lineup === this.#lineup.digest &&
        body.path === this.#job.path &&
        !loaded.readsCompanions
      );
    }
    const errors = body.errors.filter(({ miner }) => miner === loaded.name);
    if (contribution[0] !== this.#stamp(loaded, companions, errors.length > 0)) return false;
    this.#contributions[loaded.name] = contribution;
    const raw = body.raw[loaded.name];
    if (raw) this.#raw[loaded.name] = raw;
    this.#errors.push(...errors);
    return true;
  }

  /** Gives a promise only if the miner runs, as most miners pass most files by. */
  #consult(loaded: LoadedMiner, begin: () => void): Promise<void> | undefined {
    const file = this.#file;
    const companions = loaded.readsCompanions
      ? this.#job.companions.filter(({ miner }) => miner === loaded.name)
      : [];
    const hasInput = loaded.readsCompanions
      ? companions.length > 0
      : this.#readable && (file.size > 0 || loaded.takesEmpty);
    if (!hasInput || this.#reuse(loaded, companions)) return undefined;
    const record = (finding: Finding): undefined => this.#record(loaded, companions, finding);
    const barred = this.#job.barred?.[loaded.name];
    if (barred) return record({ errors: [barred] });
    const fail = (error: unknown): undefined => record({ errors: [this.#noted(error)] });
    try {
      file.companions = companions.map((companion) => this.#companion(companion));
      // A third party's `accepts` can hang as well as its `mine`.
      if (loaded.isForeign) begin();
      if (!loaded.miner.accepts(file)) return undefined;
      if (!loaded.isForeign) begin();
      return Promise.resolve(loaded.miner.mine(file))
        .then((result) => record(toFinding(result, this.#lineup)))
        .catch(fail);
    } catch (error) {
      return fail(error);
    }
  }

  #record(
    loaded: LoadedMiner,
    companions: CompanionRef[],
    { fields, inherited, raw, errors }: Finding,
  ): undefined {
    const stamp = this.#stamp(loaded, companions, errors.length > 0);
    this.#contributions[loaded.name] = inherited
      ? [stamp, fields ?? null, inherited]
      : fields
        ? [stamp, fields]
        : [stamp];
    if (raw) this.#raw[loaded.name] = raw;
    for (const message of errors) this.#errors.push({ miner: loaded.name, message });
    this.#mined = true;
  }

  #outcome(mime: string): Outcome {
    const { path, fingerprint, kept } = this.#job;
    if (kept) this.#contributions.index = [0, kept];
    const { fields, sources } = merge(offersOf(this.#contributions, this.#lineup.sources));
    const { size, mtime } = fingerprint;
    const indexed = this.#before?.body.indexed ?? 0;
    const body = {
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
    const changed = this.#mined || JSON.stringify(body) !== JSON.stringify(this.#before?.body);
    if (changed) body.indexed = Date.now();
    const { opened } = this.#file;
    return {
      entry: encodeEntry(body, { lineup: this.#lineup.digest, miners: this.#contributions }),
      terms: changed ? termsOf(body) : undefined,
      mined: this.#mined,
      failed: this.#errors.length > 0,
      unsettled:
        this.#unsettled ||
        (opened !== undefined && !isUnchanged(fingerprintOf(opened), fingerprint)),
    };
  }
}

/** `begin` is told each miner's place in the lineup before that miner gets the file. */
export function mineFile(
  job: Job,
  lineup: Lineup,
  begin: (miner: number) => void,
): Promise<Outcome> {
  return new Mining(job, lineup).run(begin);
}
