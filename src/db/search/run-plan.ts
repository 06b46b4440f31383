/** Runs a plan on the bitmaps of one block after another. */
import type { Table } from '../lmdb/open-file.js';
import type { RangeScanner } from '../lmdb/range-scanner.js';
import {
  BLOCK_SIZE,
  both,
  countBits,
  either,
  FULL,
  IdSet,
  NONE,
  reuseScratch,
  scratchBits,
  setBit,
  without,
} from '../terms/bits.js';
import type { Bits } from '../terms/bits.js';
import { addPosting, keyOf, rangeOf } from '../terms/postings.js';
import { Term } from '../terms/terms.js';
import { allOf, anyOf, exactly, noneOf } from './runners.js';
import type { Runner } from './runners.js';
import { searchWords } from './search-words.js';
import { RECORD_COST } from './steps.js';
import type { Answer, Step } from './steps.js';

/**
 * Nothing says beforehand which condition is the selective one. So each round lets a scan pass more
 * terms, on only the records that the rounds before left open.
 */
const SHORT_SCAN = 256;
const ROUNDS = [16, SHORT_SCAN, Infinity];

/** Reading this many records is quicker than searching the word lists of their block. */
const FEW_TO_READ = 8;

/** Whether only ids from postings can come out, so that the list of all records is not needed. */
function isBounded(step: Step): boolean {
  if (step.kind === 'and') return step.parts.some(isBounded);
  if (step.kind === 'or') return step.parts.every(isBounded);
  if (step.kind === 'hint') return isBounded(step.part);
  return step.kind !== 'not' && step.kind !== 'ids' && step.kind !== 'listed';
}

function hasScan(step: Step): boolean {
  if ('parts' in step) return step.parts.some(hasScan);
  return 'part' in step ? hasScan(step.part) : step.kind === 'scan' || step.kind === 'search';
}

export class PlanRun {
  readonly #table: Table;
  readonly #scanner: RangeScanner;
  readonly #plan: Runner;
  readonly #start: () => Bits;
  #block = 0;
  #allowance = 0;
  /** How many scans gave up that a later round might finish. */
  #unfinished = 0;

  constructor(plan: Step, table: Table, scanner: RangeScanner) {
    this.#table = table;
    this.#scanner = scanner;
    this.#plan = this.#runnerOf(plan);
    this.#start = isBounded(plan) ? () => FULL : this.#term(Term.all);
  }

  /** The answer is valid only until the next. */
  answerFor(block: number): Answer {
    reuseScratch();
    this.#block = block;
    let [sure, open] = [NONE, this.#start()];
    for (const allowance of ROUNDS) {
      if (open === NONE) break;
      this.#allowance = allowance;
      this.#unfinished = 0;
      const answer = this.#plan(open);
      if (this.#unfinished === 0 && sure === NONE) return answer;
      sure = either(sure, answer.sure);
      open = without(answer.possible, answer.sure);
      if (this.#unfinished === 0) break;
    }
    return { sure, possible: either(sure, open) };
  }

  #runnerOf(step: Step): Runner {
    switch (step.kind) {
      case 'and': {
        const parts = step.parts.toSorted((a, b) => Number(hasScan(a)) - Number(hasScan(b)));
        return allOf(parts.map((part) => this.#runnerOf(part)));
      }
      case 'or':
        return anyOf(step.parts.map((part) => this.#runnerOf(part)));
      case 'not':
        return noneOf(this.#runnerOf(step.part));
      case 'hint': {
        const part = this.#runnerOf(step.part);
        return (within) => ({ sure: NONE, possible: part(within).possible });
      }
      case 'scan':
        return this.#scan(step);
      case 'search':
        return this.#search(step);
      case 'ids':
        return (within) => exactly(both(this.#ids(step), within));
      case 'listed': {
        const ids = step.ids instanceof IdSet ? step.ids : new IdSet(step.ids);
        return (within) => exactly(both(ids.bitsOf(this.#block), within));
      }
      case 'term': {
        const bits = this.#term(step.term);
        return (within) => exactly(both(bits(), within));
      }
    }
  }

  #term(term: string): () => Bits {
    const key = keyOf(0, term);
    return () => {
      key.writeUInt32BE(this.#block);
      const posting = this.#table.getBinaryFast(key);
      return posting ? addPosting(scratchBits(), posting) : NONE;
    };
  }

  #ids({ min, max }: { min: number; max: number }): Bits {
    const offset = this.#block * BLOCK_SIZE;
    const first = Math.max(0, Math.ceil(min) - offset);
    const last = Math.min(max - offset, BLOCK_SIZE - 1);
    const bits = first <= last ? scratchBits() : NONE;
    for (let at = first; at <= last; at++) setBit(bits, at);
    return bits;
  }

  #search(step: Extract<Step, { kind: 'search' }>): Runner {
    let known: (Answer & { block: number }) | undefined;
    return (within) => {
      if (known?.block !== this.#block) {
        if (countBits(within) <= FEW_TO_READ) return { sure: NONE, possible: within };
        known = {
          ...searchWords(step, this.#table, this.#scanner, this.#block),
          block: this.#block,
        };
      }
      return { sure: both(known.sure, within), possible: both(known.possible, within) };
    };
  }

  #scan({ range, judge }: Extract<Step, { kind: 'scan' }>): Runner {
    const { start, end } = rangeOf(0, range);
    const skipped = keyOf(0, range.prefix).length;
    /** The most terms that a short scan has needed, with room to spare. */
    let usual = 0;
    return (within) => {
      start.writeUInt32BE(this.#block);
      end.writeUInt32BE(this.#block);
      const allowance = Math.max(this.#allowance, usual);
      let [sure, unsure, passed, worth] = [NONE, NONE, 0, RECORD_COST];
      for (const { value } of this.#scanner.between(start, end)) {
        if (passed === RECORD_COST) worth = countBits(within) * RECORD_COST;
        if (++passed > Math.min(worth, allowance)) {
          if (passed <= worth) this.#unfinished++;
          return { sure: NONE, possible: within };
        }
        const verdict = judge?.(this.#scanner.keyAfter(skipped)) ?? true;
        if (verdict === true) sure = addPosting(sure === NONE ? scratchBits() : sure, value);
        else if (verdict) unsure = addPosting(unsure === NONE ? scratchBits() : unsure, value);
      }
      usual = Math.max(usual, Math.min(2 * passed, SHORT_SCAN));
      sure = both(sure, within);
      return { sure, possible: either(sure, both(unsure, within)) };
    };
  }
}
