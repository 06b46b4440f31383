/** Seeded documents of about 10 KB, whose words are as unevenly common as those of a language. */
import { Digest } from '../src/model/digest.js';

const COMMONEST = 'the of and to in a is that for it with as was on be by at this from not'.split(
  ' ',
);
const SYLLABLES = [...'bcdfghklmnprstvw'].flatMap((first) => [...'aeiou'].map((v) => first + v));
const ENDINGS = ['', 's', 'ed', 'ing'];
const VOCABULARY = 500_000;
const MEAN_LENGTH = 2 ** 30 / 100_000;

/** Rarer words are longer, and each stem has four forms. */
export function wordAt(rank: number): string {
  let stem = '';
  for (let rest = rank >> 2; rest > 0; rest = Math.floor(rest / SYLLABLES.length))
    stem += SYLLABLES[rest % SYLLABLES.length];
  return COMMONEST[rank] ?? `${stem}rt${ENDINGS[rank % ENDINGS.length]}`;
}

const words: string[] = [];

export function documentOf(number: number): string {
  const digest = new Digest().number(number);
  const random = (): number => (digest.value() % 2 ** 32) / 2 ** 32;
  // Most are short, and a few ten times the mean.
  const length = MEAN_LENGTH * (0.1 - 0.9 * Math.log(1 - random()));
  let text = '';
  for (let count = 1; text.length < length; count++) {
    // The chance of a rank is in inverse proportion to it.
    const rank = Math.floor(VOCABULARY ** random()) - 1;
    text += (words[rank] ??= wordAt(rank)) + (count % 12 === 0 ? '.\n' : ' ');
  }
  return text;
}
