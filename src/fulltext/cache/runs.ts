/**
 * Gives long texts the words that `wordsOf` and `otherWordingsOf` give to fields. Those are slow, but no
 * word spans a blank or ASCII punctuation, and most of the runs between these come again and again.
 */
import { otherWordingsOf } from '../../text/wordings.js';
import { wordsOf } from '../../text/words.js';

/** The words of one run, with blanks between them. */
export interface Wording {
  own: string;
  /** How many words `own` has. */
  count: number;
  others: readonly string[];
}

/** The full stop and the commas of Chinese and Japanese end a run too. */
export const RUN = /[\dA-Za-z\u00a1-\u2fff\u3003-\uff0b\uff0d-\uffff]+/g;

const PLAIN = /^(?:[A-Z]?[a-z]+|[A-Z]+|\d+)$/;
const NONE: readonly string[] = [];
const KEPT = { runs: 50_000, length: 40 };
const known = new Map<string, Wording>();

export const runsOf = (text: string): string[] => text.match(RUN) ?? [];

export function wordingOf(run: string): Wording {
  if (PLAIN.test(run)) return { own: run.toLowerCase(), count: 1, others: NONE };
  let wording = known.get(run);
  if (wording) return wording;
  // A part of a string keeps all of that in memory, and a copy does not.
  const copy = structuredClone(run);
  const words = wordsOf(copy);
  const others = otherWordingsOf(copy).map((other) => other.join(' '));
  wording = { own: words.join(' '), count: words.length, others };
  if (known.size === KEPT.runs) known.clear();
  if (run.length <= KEPT.length) known.set(copy, wording);
  return wording;
}
