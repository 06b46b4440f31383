/** The words in use that a word with no match may have been meant for. */
import { fits } from '../query/evaluate/patterns.js';
import { textsOf, wordingsOf } from '../query/evaluate/subjects.js';
import type { RecordSource } from '../query/source.js';
import type { Query, Subject } from '../query/tree.js';

const MOST_WORDS = 3;
const SAMPLE = 200;
const LONGEST_WORD = 30;

/** Patterns for one letter that is wrong, missing, extra or swapped. A slip in the first is rare. */
function slipsOf(word: string): string[] {
  const letters = Array.from(word);
  if (letters.length < 3 || letters.length > LONGEST_WORD) return [];
  const slips = letters.flatMap((letter, at) => {
    const [before, next = '', after] = [
      letters.slice(0, at),
      letters[at + 1],
      letters.slice(at + 2),
    ];
    const middles = [`${letter}?${next}`, ...(at > 0 ? [`?${next}`, next, next + letter] : [])];
    return middles.map((middle) => before.join('') + middle + after.join(''));
  });
  return [...new Set(slips)];
}

/** The most frequent words that fit one of the patterns, from a sample of the records that have one. */
async function wordsFitting(
  source: RecordSource,
  subject: Subject,
  patterns: readonly string[],
): Promise<string[]> {
  const parts = patterns.map((word): Query => ({ kind: 'wordPatterns', subject, words: [word] }));
  const counts = new Map<string, number>();
  for await (const record of source.find({ kind: 'or', parts }, { limit: SAMPLE })) {
    const words = textsOf(record, subject).flatMap((text) => wordingsOf(text, subject).flat());
    for (const word of new Set(words)) {
      if (patterns.some((pattern) => fits(pattern, word)))
        counts.set(word, (counts.get(word) ?? 0) + 1);
    }
  }
  const ranked = [...counts].sort((a, b) => b[1] - a[1] || a[0].length - b[0].length);
  return ranked.slice(0, MOST_WORDS).map(([word]) => word);
}

export interface NearWords {
  /** One slip away. */
  alike: string[];
  /** A pattern that finds longer words, and some of those. */
  longer?: { pattern: string; words: string[] };
}

/** `inside` also looks inside words, for which PostgreSQL has to read every row. */
export async function nearWordsOf(
  source: RecordSource,
  subject: Subject,
  word: string,
  { inside }: { inside: boolean },
): Promise<NearWords> {
  const alike = await wordsFitting(source, subject, slipsOf(word));
  for (const pattern of [`${word}*`, ...(inside && word.length > 2 ? [`*${word}*`] : [])]) {
    const words = await wordsFitting(source, subject, [pattern]);
    if (words.length > 0) return { alike, longer: { pattern, words } };
  }
  return { alike };
}
