/** Runs a plan on the bitmaps of one block. */
import type { Table } from '../lmdb/open-file.js';
import {
  BLOCK_SIZE,
  both,
  countBits,
  either,
  FULL,
  noBits,
  NONE,
  setBit,
  without,
} from '../terms/bits.js';
import type { Bits } from '../terms/bits.js';
import { addPosting, postingAt, postingsIn } from '../terms/postings.js';
import type { TermRange } from '../terms/postings.js';
import { Term } from '../terms/terms.js';

export type Step =
  | { kind: 'and' | 'or'; parts: Step[] }
  | { kind: 'not'; part: Step }
  /** Every match is among the part's records, but each must be checked. */
  | { kind: 'hint'; part: Step }
  | { kind: 'ids'; min: number; max: number }
  | { kind: 'term'; term: string }
  /** `judge` gets each term without the prefix, and says whether its records match. */
  | { kind: 'scan'; range: TermRange; judge?: (rest: string) => boolean | 'maybe' };

export const hint = (part: Step): Step => ({ kind: 'hint', part });
export const ALL: Step = { kind: 'and', parts: [] };
export const NOTHING: Step = { kind: 'or', parts: [] };
export const UNKNOWN = hint(ALL);

/** The records that may match, and among them those that surely do. */
export interface Answer {
  sure: Bits;
  possible: Bits;
}

/** Reading and checking a record costs about as much as passing this many terms or tree nodes. */
export const RECORD_COST = 8;

/**
 * Nothing says beforehand which condition is the selective one. So each round lets a scan pass more
 * terms, on only the records that the rounds before left open.
 */
const ROUNDS = [0, 16, 256, Infinity];

class Round {
  /** Whether a scan gave up that a later round might finish. */
  unfinished = false;
  readonly #table: Table;
  readonly #block: number;
  readonly #allowance: number;

  constructor(table: Table, block: number, allowance: number) {
    this.#table = table;
    this.#block = block;
    this.#allowance = allowance;
  }

  run(step: Step, within: Bits): Answer {
    if (within === NONE) return { sure: NONE, possible: NONE };
    switch (step.kind) {
      case 'and': {
        let [sure, possible] = [within, within];
        for (const part of step.parts) {
          const answer = this.run(part, possible);
          [sure, possible] = [both(sure, answer.sure), answer.possible];
        }
        return { sure, possible };
      }
      case 'or': {
        let [sure, possible] = [NONE, NONE];
        for (const part of step.parts) {
          const answer = this.run(part, within);
          [sure, possible] = [either(sure, answer.sure), either(possible, answer.possible)];
        }
        return { sure, possible };
      }
      case 'not': {
        const { sure, possible } = this.run(step.part, within);
        return { sure: without(within, possible), possible: without(within, sure) };
      }
      case 'hint':
        return { sure: NONE, possible: this.run(step.part, within).possible };
      case 'scan':
        return this.#scan(step, within);
      case 'ids':
      case 'term': {
        const bits = step.kind === 'ids' ? this.#ids(step) : this.term(step.term);
        const sure = both(bits, within);
        return { sure, possible: sure };
      }
    }
  }

  term(term: string): Bits {
    const posting = postingAt(this.#table, this.#block, term);
    return posting ? addPosting(noBits(), posting) : NONE;
  }

  #ids({ min, max }: { min: number; max: number }): Bits {
    const [bits, first] = [noBits(), this.#block * BLOCK_SIZE];
    const last = Math.min(max - first, BLOCK_SIZE - 1);
    for (let at = Math.max(0, Math.ceil(min) - first); at <= last; at++) setBit(bits, at);
    return bits;
  }

  #scan({ range, judge }: Extract<Step, { kind: 'scan' }>, within: Bits): Answer {
    const giveUp = (isFinal: boolean): Answer => {
      this.unfinished ||= !isFinal;
      return { sure: NONE, possible: within };
    };
    if (this.#allowance === 0) return giveUp(false);
    let [sure, unsure, passed, worth] = [NONE, NONE, 0, RECORD_COST];
    for (const [rest, posting] of postingsIn(this.#table, this.#block, range)) {
      if (passed === RECORD_COST) worth = countBits(within) * RECORD_COST;
      if (++passed > Math.min(worth, this.#allowance)) return giveUp(passed > worth);
      const verdict = judge?.(rest) ?? true;
      if (verdict === true) sure = addPosting(sure === NONE ? noBits() : sure, posting);
      else if (verdict) unsure = addPosting(unsure === NONE ? noBits() : unsure, posting);
    }
    sure = both(sure, within);
    return { sure, possible: either(sure, both(unsure, within)) };
  }
}

/** Whether only ids from postings can come out, so that the list of all records is not needed. */
function isBounded(step: Step): boolean {
  if (step.kind === 'and') return step.parts.some(isBounded);
  if (step.kind === 'or') return step.parts.every(isBounded);
  return step.kind === 'hint' ? isBounded(step.part) : step.kind === 'term' || step.kind === 'scan';
}

export function answerFor(step: Step, table: Table, block: number): Answer {
  let [sure, open] = [NONE, isBounded(step) ? FULL : undefined];
  for (const allowance of ROUNDS) {
    const round = new Round(table, block, allowance);
    const answer = round.run(step, open ?? round.term(Term.all));
    [sure, open] = [either(sure, answer.sure), without(answer.possible, answer.sure)];
    if (!round.unfinished) break;
  }
  return { sure, possible: either(sure, open ?? NONE) };
}
