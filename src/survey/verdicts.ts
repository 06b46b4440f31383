/**
 * Whether a doubtful name is a companion. Its content tells, but a rescan must read nothing, so the
 * verdict is told from the contexts that the index has: a companion's stamp is part of its file's
 * context, and an ordinary file's stamp is part of its own.
 */
import { closeSync } from 'node:fs';
import { nameOf } from '../fs/paths.js';
import { openRegular, readInto } from '../fs/small-file.js';
import type { CompanionRules } from '../model/companion-rules.js';
import { Digest } from '../model/digest.js';
import { codeOf } from '../model/errors.js';
import type { CompanionIndex, FoundCompanion } from './companion-index.js';

/** The contexts of the records among some names. */
export interface RecordedContexts {
  get(name: string): number | undefined;
}

const HEAD_SIZE = 65_536;

/** A file that cannot be read is an ordinary one, whose own record then names the fault. */
export function isConfirmed(path: string, rules: CompanionRules): boolean {
  try {
    const { fd, stats } = openRegular(path);
    try {
      const head = readInto(fd, Buffer.allocUnsafe(Math.min(stats.size, HEAD_SIZE)), 0);
      return rules.confirms(nameOf(path), head);
    } finally {
      closeSync(fd);
    }
  } catch (error) {
    if (codeOf(error) === undefined) throw error;
    return false;
  }
}

const chain = (context: number, stamp: number): number =>
  new Digest().number(context).number(stamp).value();

export class Verdicts {
  readonly #index: CompanionIndex;
  readonly #base: number;
  readonly #candidatesOf: (name: string) => FoundCompanion[];
  readonly #recorded: RecordedContexts | undefined;
  readonly #companions = new Set<string>();
  /** With their stamps. */
  readonly #ordinary = new Map<string, number>();

  /** Without `recorded`, every doubtful name is assumed to be a companion. */
  constructor(
    index: CompanionIndex,
    base: number,
    candidatesOf: (name: string) => FoundCompanion[],
    recorded: RecordedContexts | undefined,
  ) {
    this.#index = index;
    this.#base = base;
    this.#candidatesOf = candidatesOf;
    this.#recorded = recorded;
  }

  /** A digest of what a file's record depends on besides the file. */
  contextOf(name: string, companions: readonly FoundCompanion[]): number {
    return this.#contextWith(this.#ordinary.get(name), companions);
  }

  #contextWith(ownStamp: number | undefined, companions: readonly FoundCompanion[]): number {
    let context = ownStamp === undefined ? this.#base : chain(ownStamp, this.#base);
    for (const [{ stamp }] of companions) context = chain(context, stamp);
    return context;
  }

  /** Of the candidates, those that are companions. `file` is what they would describe. */
  sift(candidates: FoundCompanion[], file?: string): FoundCompanion[] {
    const recorded = this.#recorded;
    if (!recorded || this.#index.doubtful.size === 0) return candidates;
    const open = candidates.filter(([, , name]) => this.#isOpen(name));
    for (const [{ stamp }, , name] of open) {
      const own = recorded.get(name);
      if (own !== undefined && own === this.#contextWith(stamp, this.#candidatesOf(name)))
        this.#ordinary.set(name, stamp);
    }
    const left = this.#withoutOrdinary(candidates);
    if (open.length === 0) return left;
    const areProven = file !== undefined && recorded.get(file) === this.contextOf(file, left);
    for (const [{ path, stamp }, , name] of open) {
      if (this.#ordinary.has(name)) continue;
      const rules = this.#index.doubtful.get(name) as CompanionRules;
      if (areProven || isConfirmed(path, rules)) this.#companions.add(name);
      else this.#ordinary.set(name, stamp);
    }
    return this.#withoutOrdinary(left);
  }

  #isOpen(name: string): boolean {
    return (
      this.#index.doubtful.has(name) && !this.#companions.has(name) && !this.#ordinary.has(name)
    );
  }

  #withoutOrdinary(found: FoundCompanion[]): FoundCompanion[] {
    return this.#ordinary.size === 0
      ? found
      : found.filter(([, , name]) => !this.#ordinary.has(name));
  }
}
