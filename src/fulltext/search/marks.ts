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

function runsIn(text: string): Run[] {
  const runs: Run[] = [];
  for (const { 0: run, index } of text.matchAll(RUN)) {
    const wording = wordingOf(run);
    if (wording.count > 0) runs.push({ text: run, start: index, wording });
  }
  return runs;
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
  run: number;
  words: string[];
  at: number;
}

class Marker {
  readonly #runs: Run[];
  /** A run of a script without spaces can be long, and have many matches. */
  readonly #spans = new WeakMap<string[], [number, number][]>();

  constructor(text: string) {
    this.#runs = runsIn(text);
  }

  #wordingsAt(run: number): string[][] {
    const wording = this.#runs[run]?.wording;
    return wording ? [wording.own, ...wording.others].map(split) : [];
  }

  /** The last word of the phrase, if its words from `next` on follow `last`. */
  #endOf(phrase: readonly string[], next: number, last: Position): Position | undefined {
    const pattern = phrase[next];
    if (pattern === undefined) return last;
    const following =
      last.at + 1 < last.words.length
        ? [{ ...last, at: last.at + 1 }]
        : this.#wordingsAt(last.run + 1).map((words) => ({ run: last.run + 1, words, at: 0 }));
    for (const position of following) {
      const isNext = fitsWord(pattern, position.words[position.at] ?? '');
      const end = isNext && this.#endOf(phrase, next + 1, position);
      if (end) return end;
    }
    return undefined;
  }

  #spanOf({ run, words, at }: Position): [number, number] {
    const own = this.#runs[run];
    if (own && !this.#spans.has(words)) {
      const isWhole = words.length === 1 && words[0]?.length === own.text.length;
      const whole: [number, number] = [own.start, own.start + own.text.length];
      this.#spans.set(words, isWhole ? [whole] : spansOf(own, words));
    }
    return this.#spans.get(words)?.[at] ?? [0, 0];
  }

  *marks(phrase: readonly string[], forms: readonly string[]): Generator<Omit<Mark, 'wanted'>> {
    const [first = ''] = phrase;
    const isPattern = hasWildcard(first);
    const starts = (word: string): boolean =>
      (isPattern ? fits(first, word) : first === word) || forms.includes(word);
    for (const [run, { wording }] of this.#runs.entries()) {
      if (wording.count === 1 && wording.others.length === 0 && !starts(wording.own)) continue;
      for (const words of this.#wordingsAt(run)) {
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
      for (const mark of marker.marks(phrase.split(' '), forms)) marks.push({ ...mark, wanted });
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
