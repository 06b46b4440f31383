/** The steps that a plan is made of. */
import type { Bits } from '../terms/bits.js';
import type { TermRange } from '../terms/postings.js';

export type Judge = (rest: string) => boolean | 'maybe';

export type Step =
  | { kind: 'and' | 'or'; parts: Step[] }
  | { kind: 'not'; part: Step }
  /** Every match is among the part's records, but each must be checked. */
  | { kind: 'hint'; part: Step }
  | { kind: 'ids'; min: number; max: number }
  /** Some of these may have no record. */
  | { kind: 'listed'; ids: Iterable<number> }
  | { kind: 'term'; term: string }
  /** `judge` gets each term without the prefix, and says whether its records match. */
  | { kind: 'scan'; range: TermRange; judge?: Judge }
  /** The same for the word terms that hold `needle` anywhere. */
  | { kind: 'search'; needle: string; judge: Judge };

/** The records that may match, and among them those that surely do. */
export interface Answer {
  sure: Bits;
  possible: Bits;
}

export const hint = (part: Step): Step => ({ kind: 'hint', part });
export const ALL: Step = { kind: 'and', parts: [] };
export const NOTHING: Step = { kind: 'or', parts: [] };
export const UNKNOWN = hint(ALL);

/** Reading and checking a record costs about as much as passing this many terms or tree nodes. */
export const RECORD_COST = 8;
