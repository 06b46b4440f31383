/** Cuts the best passage out of a text. */
import type { SearchHit } from '../../model/search-hit.js';
import { marksIn, spansOfMarks } from './marks.js';
import type { Mark, Wanted } from './marks.js';

/** In characters: the whole, and what comes before the first match unless the text ends soon after. */
const LENGTH = 160;
const BEFORE = 40;

/** A cut moves this far at most to fall between words. */
const SLACK = 20;

/** A passage is judged by its first marks only, so that a text full of matches takes no longer. */
const MOST_JUDGED = 24;

export interface Snippet extends Pick<SearchHit, 'snippet' | 'marks'> {
  /** Higher is better. */
  worth: number;
  /** Where its first match is in the text that `oneLine` gives. */
  start: number;
  /** How many of the conditions the whole text has. */
  conditions: number;
}

interface Passage {
  start: number;
  end: number;
  worth: number;
}

export const oneLine = (text: string): string =>
  text.replace(/[^!-~\u00a1-\uffff]{2,}|[^ -~\u00a1-\uffff]|[\u2028\u2029]/g, ' ').trim();

/** The passage that starts with one mark. Each condition counts once, another form half, and a repeat a little. */
function passageAt(all: readonly Mark[], first: number): Passage {
  const { start = 0, end: least = 0 } = all[first] ?? {};
  const reach = Math.max(least, start + LENGTH - BEFORE);
  const worths: number[] = [];
  let [end, count] = [least, 0];
  for (let mark; count < MOST_JUDGED && (mark = all[first + count]) && mark.end <= reach; count++) {
    worths[mark.wanted] = Math.max(worths[mark.wanted] ?? 0, mark.isOtherForm ? 0.5 : 1);
    end = Math.max(end, mark.end);
  }
  return { start, end, worth: worths.reduce((sum, own) => sum + own, Math.min(count, 3) / 100) };
}

/** The nearest cut between words from `at` towards `limit`, or else one between characters. */
function cutNear(text: string, at: number, limit: number): number {
  if (at <= 0 || at >= text.length) return Math.max(0, Math.min(at, text.length));
  const step = Math.sign(limit - at);
  for (let cut = at; cut !== limit && Math.abs(cut - at) <= SLACK; cut += step)
    if (text[step > 0 ? cut - 1 : cut] === ' ') return cut;
  return /[\udc00-\udfff]/.test(text.charAt(at)) ? at - 1 : at;
}

/** Gives nothing for a text that has no match. */
export function snippetOf(written: string, wanted: readonly Wanted[]): Snippet | undefined {
  const text = oneLine(written);
  const all = marksIn(text, wanted);
  let best: Passage | undefined;
  for (let first = 0; first < all.length; first++) {
    const passage = passageAt(all, first);
    if (passage.worth > (best?.worth ?? 0)) best = passage;
  }
  if (!best) return undefined;
  const from = cutNear(text, Math.min(best.start - BEFORE, text.length - LENGTH), best.start);
  // A match may be a word of any length.
  const last = Math.min(best.end, from + 2 * LENGTH);
  const to = cutNear(text, Math.max(from + LENGTH, last), last);
  const [opening, closing] = [from > 0 ? '…' : '', to < text.length ? '…' : ''];
  const placed = (at: number): number => Math.max(from, Math.min(at, to)) - from + opening.length;
  return {
    snippet: (opening + text.slice(from, to) + closing).toWellFormed(),
    marks: spansOfMarks(all.filter(({ start, end }) => end > from && start < to)).map(
      ([start, end]) => [placed(start), placed(end)],
    ),
    worth: best.worth,
    start: best.start,
    conditions: new Set(all.map((mark) => mark.wanted)).size,
  };
}

/** From the text that has the most of the conditions. */
export function bestSnippetOf(
  texts: readonly string[],
  wanted: readonly Wanted[],
): Snippet | undefined {
  const snippets = texts.flatMap((text) => snippetOf(text, wanted) ?? []);
  return snippets.sort((a, b) => b.conditions - a.conditions || b.worth - a.worth)[0];
}

/** For a text whose match cannot be marked. */
export function openingOf(written: string): Pick<SearchHit, 'snippet' | 'marks'> {
  const text = oneLine(written);
  const end = cutNear(text, LENGTH, 0);
  return { snippet: text.slice(0, end) + (end < text.length ? '…' : ''), marks: [] };
}
