/** Joins the answers of a plan's steps within one block. */
import { both, either, NONE, without } from '../terms/bits.js';
import type { Bits } from '../terms/bits.js';
import type { Answer } from './steps.js';

const NO_MATCH: Answer = { sure: NONE, possible: NONE };

/** A step that is ready to run in the current block. Blocks are alike, so it learns from each for the next. */
export type Runner = (within: Bits) => Answer;

export const exactly = (bits: Bits): Answer => ({ sure: bits, possible: bits });

/** A part that leaves nothing is asked first from then on, which spares the others. */
export function allOf(parts: Runner[]): Runner {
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

export function anyOf(parts: Runner[]): Runner {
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

export function noneOf(part: Runner): Runner {
  return (within) => {
    const answer = part(within);
    const sure = without(within, answer.possible);
    if (answer.sure === answer.possible) return exactly(sure);
    return { sure, possible: without(within, answer.sure) };
  };
}
