/** Finds the sections that hold the words of one condition. */
import { matchesText } from '../../query/evaluate/matches.js';
import { hasWildcard, literalStartOf } from '../../query/evaluate/patterns.js';
import type { TextReader } from '../cache/reader.js';
import { LEAD_LENGTH, NEIGHBOURS } from '../cache/stored-section.js';
import { amongOtherWordings, combined, phraseOf, WordIndex } from '../cache/word-index.js';
import type { Match } from '../cache/word-index.js';

/** What one question to the word index found. */
export interface Found {
  /** Their ids, in order. */
  sections: number[];
  /** Whether it is of another form than the one that was typed. */
  isOtherForm?: boolean;
  /** Where it is of one phrase, which can be counted: that, and how many sections it has in any language. */
  counted?: { phrase: Match; total: number };
}

/** FTS5 passes all parts of an OR for each row. */
const WORDS_AT_ONCE = 32;

/** Other wordings are stored with enough neighbours for a phrase of this many words. */
export const SURE_PHRASE = NEIGHBOURS + 1;

/** Whether FTS5 can look for it by itself. */
export const isPlain = (word: string): boolean =>
  word !== '*' && !hasWildcard(word.replace(/\*$/, ''));

const inOrder = (ids: Iterable<number>): number[] => [...ids].sort((a, b) => a - b);

export class Lookups {
  readonly index: WordIndex;
  readonly #reader: TextReader;

  constructor(reader: TextReader) {
    this.#reader = reader;
    this.index = new WordIndex(reader);
  }

  phrase(words: readonly string[]): Found {
    const phrase = phraseOf(words);
    const sections = this.index.sections(phrase);
    return { sections, counted: { phrase, total: sections.length } };
  }

  #word(pattern: string): Found[] {
    if (isPlain(pattern)) return [this.phrase([pattern])];
    const words = this.index.wordsFitting(literalStartOf(pattern), pattern);
    if (words.length <= WORDS_AT_ONCE) return words.map((word) => this.phrase([word]));
    const sections = new Set<number>();
    for (let at = 0; at < words.length; at += WORDS_AT_ONCE) {
      const some = words.slice(at, at + WORDS_AT_ONCE).map((word) => phraseOf([word]));
      for (const section of this.index.sections(combined('OR', some))) sections.add(section);
    }
    return [{ sections: inOrder(sections) }];
  }

  /** Those of the sections whose text has the words in a row. */
  #checked(sections: number[], words: string[]): Found {
    const query = { kind: 'wordPatterns', subject: { kind: 'any' }, words } as const;
    const holds = (section: number): boolean => {
      const lead = this.index.sectionBefore(section)?.text.slice(-LEAD_LENGTH) ?? '';
      const { text, otherReadings = '' } = this.#reader.sectionAsWritten(section);
      const readings = [`${lead}\n${text}`, ...otherReadings.split('\n')];
      return readings.some((reading) => matchesText(query, `${reading}\n`));
    };
    return { sections: sections.filter(holds) };
  }

  /** A long phrase may start in another wording and go on beyond its neighbours. */
  #inOtherWordings(words: string[]): Found {
    const pieces = words
      .slice(SURE_PHRASE - 1)
      .map((_, at) => phraseOf(words.slice(at, at + SURE_PHRASE)));
    const all = combined('AND', [amongOtherWordings(combined('OR', pieces)), ...pieces]);
    return this.#checked(this.index.sections(combined('NOT', [all, phraseOf(words)])), words);
  }

  /** `words` stand in a row, and may hold wildcards. */
  find(words: string[]): Found[] {
    if (words.length === 1) return words.flatMap((word) => this.#word(word));
    if (words.every(isPlain)) {
      const more = words.length > SURE_PHRASE ? [this.#inOtherWordings(words)] : [];
      return [this.phrase(words), ...more];
    }
    let shared: Set<number> | undefined;
    for (const word of new Set(words)) {
      if (word === '*' || shared?.size === 0) continue;
      const sections = this.#word(word).flatMap((found) => found.sections);
      shared = new Set(sections.filter((section) => shared?.has(section) ?? true));
    }
    return [this.#checked(inOrder(shared ?? []), words)];
  }
}
