/** Runs a plan on the bitmaps of one block after another. */
import type { Table } from '../lmdb/open-file.js';
import type { RangeScanner } from '../lmdb/range-scanner.js';
import {
  BLOCK_SIZE,
  both,
  countBits,
  either,
  FULL,
  noBits,
  NONE,
  reuseScratch,
  scratchBits,
  setBit,
  without,
} from '../terms/bits.js';
import type { Bits } from '../terms/bits.js';
import { addPosting, keyOf, rangeOf } from '../terms/postings.js';
import { Term } from '../terms/terms.js';
import { searchWords } from './search-words.js';
import { RECORD_COST } from './steps.js';
import type { Answer, Step } from './steps.js';

const NO_MATCH: Answer = { sure: NONE, possible: NONE };

/**
 * Nothing says beforehand which condition is the selective one. So each round lets a scan pass more
 * terms, on only the records that the rounds before left open.
 */
const SHORT_SCAN = 256;
const ROUNDS = [16, SHORT_SCAN, Infinity];

/** Reading this many records is quicker than searching the word lists of their block. */
const FEW_TO_READ = 8;

/** A step that is ready to run in the current block. Blocks are alike, so it learns from each for the next. */
type Runner = (within: Bits) => Answer;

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

function bitsByBlock(ids: Iterable<number>): Map<number, Bits> {
  const blocks = new Map<number, Bits>();
  for (const id of ids) {
    const block = Math.floor(id / BLOCK_SIZE);
    const bits = blocks.get(block) ?? noBits();
    setBit(bits, id % BLOCK_SIZE);
    blocks.set(block, bits);
  }
  return blocks;
}

const exactly = (bits: Bits): Answer => ({ sure: bits, possible: bits });

/** A part that leaves nothing is asked first from then on, which spares the others. */
function allOf(parts: Runner[]): Runner {
  return (within) => {
    let [sure, possible] = [within, within];
    for (const part of parts) {
      const answer = part(possible);
      if (answer.possible === NONE) {
        if (part !== parts[0]) parts.unshift(...parts.splice(parts.indexOf(part), 1));
        return NO_MATCH;
      }
      // What is sure of a part lies within what was possible before it.
      sure = sure === possible ? answer.sure : both(sure, answer.sure);
      possible = answer.possible;
    }
    return { sure, possible };
  };
}

function anyOf(parts: Runner[]): Runner {
  return (within) => {
    let [sure, possible] = [NONE, NONE];
    for (const part of parts) {
      const answer = part(within);
      sure = either(sure, answer.sure);
      possible = either(possible, answer.possible);
    }
    return { sure, possible };
  };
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
      case 'not': {
        const part = this.#runnerOf(step.part);
        return (within) => {
          const answer = part(within);
          const sure = without(within, answer.possible);
          if (answer.sure === answer.possible) return exactly(sure);
          return { sure, possible: without(within, answer.sure) };
        };
      }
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
        const blocks = bitsByBlock(step.ids);
        return (within) => exactly(both(blocks.get(this.#block) ?? NONE, within));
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
