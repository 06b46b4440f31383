/** Finds where the words of a query stand in a text as it is written. */
import type { SearchHit } from '../../model/search-hit.js';
import { fits, hasWildcard } from '../../query/evaluate/patterns.js';
import { fold } from '../../text/words.js';
import { RUN, wordingOf } from '../cache/runs.js';
import type { Wording } from '../cache/runs.js';

/** What to mark for one condition. */
export interface Wanted {
  /** In a row. They may hold wildcards. */
  words: readonly string[];
  /** The other forms of a single word. */
  forms: readonly string[];
}

export interface Mark {
  start: number;
  end: number;
  /** Its condition's place in the list. */
  wanted: number;
  isOtherForm: boolean;
}

interface Run {
  text: string;
  start: number;
  wording: Wording;
}

const IN_RUN = new RegExp(RUN.source);
const NEXT_RUN = new RegExp(RUN);

/** Finds each run that may start a match: an ASCII one must hold the letters, and any other may fold to them. */
function candidatesFor(words: readonly string[]): RegExp {
  const longest = (word: string): string =>
    (word.match(/[a-z\d]+/g) ?? []).reduce((a, b) => (b.length > a.length ? b : a), '');
  const ascii = words.filter((word) => /^[ -~]+$/.test(word));
  const needles = ascii.map((word) => longest(word).slice(0, 32) || '[a-z\\d]');
  return new RegExp([...needles, '[\\u00a1-\\uffff]'].join('|'), 'gi');
}

const split = (words: string): string[] => (words.includes(' ') ? words.split(' ') : [words]);

const fitsWord = (pattern: string, word: string): boolean =>
  pattern === word || (hasWildcard(pattern) && fits(pattern, word));

/** Where each word of one of its wordings stands in the text. Words that are spelled otherwise get the whole run. */
function spansOf({ text, start }: Run, words: readonly string[]): [number, number][] {
  const [starts, ends]: [number[], number[]] = [[], []];
  let folded = '';
  for (const { 0: letter, index } of text.matchAll(/[\u1100-\u11ff]+|[^][\p{M}\uff9e\uff9f]*/gu)) {
    folded += fold(letter);
    while (starts.length < folded.length) {
      starts.push(start + index);
      ends.push(start + index + letter.length);
    }
  }
  let from = 0;
  return words.map((word) => {
    const at = folded.indexOf(word, from);
    if (at < 0) return [start, start + text.length];
    from = at + word.length;
    return [starts[at] ?? start, ends[from - 1] ?? start];
  });
}

/** One word of one wording of a run. */
interface Position {
  run: Run;
  words: string[];
  at: number;
}

const wordingsOf = ({ wording }: Run): string[][] => [wording.own, ...wording.others].map(split);

class Marker {
  readonly #text: string;
  /** A run of a script without spaces can be long, and have many matches. */
  readonly #spans = new WeakMap<string[], [number, number][]>();

  constructor(text: string) {
    this.#text = text;
  }

  /** The first from this place on that has words. */
  #runFrom(from: number): Run | undefined {
    NEXT_RUN.lastIndex = from;
    for (let found; (found = NEXT_RUN.exec(this.#text));) {
      const wording = wordingOf(found[0]);
      if (wording.count > 0) return { text: found[0], start: found.index, wording };
    }
    return undefined;
  }

  #following({ run, words, at }: Position): Position[] {
    if (at + 1 < words.length) return [{ run, words, at: at + 1 }];
    const next = this.#runFrom(run.start + run.text.length);
    return next ? wordingsOf(next).map((own) => ({ run: next, words: own, at: 0 })) : [];
  }

  /** The last word of the phrase, if its words from `next` on follow `last`. */
  #endOf(phrase: readonly string[], next: number, last: Position): Position | undefined {
    if (next === phrase.length) return last;
    const fitsRest = ({ words, at }: Position): boolean =>
      words
        .slice(at, at + phrase.length - next)
        .every((word, more) => fitsWord(phrase[next + more] ?? '', word));
    const position = this.#following(last).find(fitsRest);
    if (!position) return undefined;
    const taken = Math.min(position.words.length - position.at, phrase.length - next);
    return this.#endOf(phrase, next + taken, { ...position, at: position.at + taken - 1 });
  }

  #spanOf({ run, words, at }: Position): [number, number] {
    if (words.length === 1 && words[0]?.length === run.text.length)
      return [run.start, run.start + run.text.length];
    if (!this.#spans.has(words)) this.#spans.set(words, spansOf(run, words));
    return this.#spans.get(words)?.[at] ?? [0, 0];
  }

  *#candidates(words: readonly string[]): Generator<Run> {
    const pattern = candidatesFor(words);
    for (let found; (found = pattern.exec(this.#text));) {
      let start = found.index;
      while (IN_RUN.test(this.#text.charAt(start - 1)) && IN_RUN.test(found[0])) start--;
      const run = this.#runFrom(start);
      if (!run) return;
      yield run;
      pattern.lastIndex = run.start + run.text.length;
    }
  }

  *marks(phrase: readonly string[], forms: readonly string[]): Generator<Omit<Mark, 'wanted'>> {
    const [first = ''] = phrase;
    const isPattern = hasWildcard(first);
    const starts = (word: string): boolean =>
      (isPattern ? fits(first, word) : first === word) || forms.includes(word);
    for (const run of this.#candidates([first, ...forms])) {
      const { count, others, own } = run.wording;
      if (count === 1 && others.length === 0 && !starts(own)) continue;
      for (const words of wordingsOf(run)) {
        for (const [at, word] of words.entries()) {
          const last = starts(word) && this.#endOf(phrase, 1, { run, words, at });
          if (!last) continue;
          const [[start], [, end]] = [this.#spanOf({ run, words, at }), this.#spanOf(last)];
          yield { start, end, isOtherForm: forms.includes(word) };
        }
      }
    }
  }
}

/** In the order of their starts. They may overlap. The words on each side of a lone `*` are marked apart. */
export function marksIn(text: string, all: readonly Wanted[]): Mark[] {
  const marker = new Marker(text);
  const marks: Mark[] = [];
  for (const [wanted, { words, forms }] of all.entries()) {
    for (const phrase of words.join(' ').split(/ (?:\* )+/))
      for (const { start, end, isOtherForm } of marker.marks(phrase.split(' '), forms))
        marks.push({ start, end, wanted, isOtherForm });
  }
  return marks.sort((a, b) => a.start - b.start || b.end - a.end);
}

/** The stretches that the marks cover. */
export function spansOfMarks(marks: readonly Mark[]): SearchHit['marks'] {
  const spans: SearchHit['marks'] = [];
  for (const { start, end } of marks) {
    const last = spans.at(-1);
    if (last && start <= last[1]) last[1] = Math.max(last[1], end);
    else spans.push([start, end]);
  }
  return spans;
}
