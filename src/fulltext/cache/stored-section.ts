/** Puts a section into the form that the cache stores. It opens no database, so workers do it. */
import { deflateSync } from 'node:zlib';
import type { TextSection } from '../../model/document-text.js';
import { guessLanguage } from './languages.js';
import { runsOf, wordingOf } from './runs.js';
import type { Wording } from './runs.js';

/** It can be posted to another thread. */
export interface StoredSection extends Omit<TextSection, 'text'> {
  /** The text, compressed. */
  body: Uint8Array;
  /** Its folded words with blanks between them, after the last few of the section before. */
  own: string;
  /** The other wordings of its words, each amid its neighbours. */
  other: string;
  /** How many words those two have. */
  length: number;
  /** As `guessLanguage` gives it. */
  language: string;
}

/** A phrase is found across the start of a section if no more than this many of its words lie before. */
export const OVERLAP = 16;

/** They are looked for in this many characters. */
export const LEAD_LENGTH = 1024;

/** How many words stand on each side of another wording. */
export const NEIGHBOURS = 2;

/** Stands between stretches of `other`, so that no phrase spans two. No text has it as a word. */
export const GAP = '·';

/** The end of the section before, as far as a phrase may reach back into it. */
function leadOf(section: TextSection, previous: TextSection | undefined): string {
  if (!previous || previous.part !== section.part) return '';
  const end = previous.text.slice(-LEAD_LENGTH);
  const runs = runsOf(end);
  let [first, count] = [runs.length, 0];
  while (first > 0 && count < OVERLAP) count += wordingOf(runs[--first] ?? '').count;
  // The first may be half a word. If it is many words, it is of a script without spaces.
  if (first === 0 && end !== previous.text && wordingOf(runs[0] ?? '').count < OVERLAP) first++;
  return runs.slice(first).join(' ');
}

const joined = (wordings: Wording[]): string => wordings.map(({ own }) => own).join(' ');

function otherWordingsIn(wordings: Wording[]): string {
  const stretches = new Set<string>();
  const hasOthers = (wording?: Wording): boolean => Boolean(wording?.others.length);
  for (let first = 0; first < wordings.length; first++) {
    if (!hasOthers(wordings[first])) continue;
    let end = first + 1;
    while (wordings.slice(end, end + NEIGHBOURS).some(hasOthers)) end++;
    const stretch = wordings.slice(first, end);
    const before = joined(wordings.slice(Math.max(0, first - NEIGHBOURS), first));
    const after = joined(wordings.slice(end, end + NEIGHBOURS));
    for (let at = 0; stretch.some(({ others }) => at < others.length); at++) {
      const words = stretch.map(({ own, others }) => others[at] ?? others.at(-1) ?? own);
      stretches.add(`${before} ${words.join(' ')} ${after}`.trim());
    }
    first = end;
  }
  return [...stretches].join(` ${GAP} `);
}

const otherReadingsIn = ({ otherReadings }: TextSection): string[] =>
  (otherReadings?.split('\n') ?? []).map((line) =>
    joined(
      runsOf(line)
        .map((run) => wordingOf(run))
        .filter(({ count }) => count > 0),
    ),
  );

function countWords(words: string): number {
  let count = words ? 1 : 0;
  for (let at = words.indexOf(' '); at >= 0; at = words.indexOf(' ', at + 1)) count++;
  return count;
}

/** `previous` is the section before it in the same file, which lets a phrase be found across the two. */
export function storedSectionOf(section: TextSection, previous?: TextSection): StoredSection {
  const { text, page, part } = section;
  const wordings: Wording[] = [];
  let count = 0;
  for (const run of runsOf(`${leadOf(section, previous)} ${text}`)) {
    const wording = wordingOf(run);
    if (wording.count > 0) wordings.push(wording);
    count += wording.count;
  }
  const other = [otherWordingsIn(wordings), ...otherReadingsIn(section)]
    .filter(Boolean)
    .join(` ${GAP} `);
  return {
    page,
    part: part?.toWellFormed(),
    otherReadings: section.otherReadings,
    // zlib gives a part of a larger buffer, all of which would be posted.
    body: new Uint8Array(deflateSync(text, { level: 1 })),
    own: joined(wordings),
    other,
    length: count + countWords(other),
    language: guessLanguage(text, wordings),
  };
}
