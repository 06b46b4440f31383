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

export const oneLine = (text: string): string =>
  text.replace(/[\s\p{Cc}]{2,}|[^\S ]|\p{Cc}/gu, ' ').trim();

/** Each condition counts once, another form half, and a repeat a little. */
function worthOf(marks: readonly Mark[]): number {
  const best = new Map<number, number>();
  for (const { wanted, isOtherForm } of marks)
    best.set(wanted, Math.max(best.get(wanted) ?? 0, isOtherForm ? 0.5 : 1));
  return [...best.values()].reduce((sum, worth) => sum + worth, Math.min(marks.length, 3) / 100);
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
  let best: { worth: number; start: number; end: number } | undefined;
  for (const [at, first] of all.entries()) {
    const reach = Math.max(first.end, first.start + LENGTH - BEFORE);
    const near = all.slice(at, at + MOST_JUDGED).filter(({ end }) => end <= reach);
    const worth = worthOf(near);
    if (worth > (best?.worth ?? 0))
      best = { worth, start: first.start, end: Math.max(...near.map(({ end }) => end)) };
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
