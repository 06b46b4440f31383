/** Makes what a reader wrote into text that can be searched and shown. */
import type { TextSection } from '../../model/document-text.js';

/* eslint-disable no-control-regex -- they are what is cleaned */
const UNCLEAN =
  /[\0-\x08\x0b-\x1f\x7f-\x9f\xad\u200b\u2028\u2029\u2060\ud800-\udfff\ufeff\ufffe\uffff]/;
/** A terminal's colours, and the overstriking with which manual pages show bold. */
const TERMINAL_CODES = /\x1b\[[\d;?]*[A-Za-z]|.\x08/g;
const LINE_ENDS = /\r{1,3}\n|[\r\v\f\x85\u2028\u2029]/g;
const INVISIBLE = /\xad(?:[ \t]*\n[ \t]*(?=\p{L}))?|[\u2060\ufeff\uffff]/gu;
const CONTROLS = /[\0-\x08\x0e-\x1f\x7f-\x9f\u200b\p{Cs}]+/gu;
/* eslint-enable no-control-regex */

/** PDFium puts U+FFFE for a hyphen and the line end after it. */
const clean = (text: string): string =>
  text
    .replace(TERMINAL_CODES, '')
    .replace(LINE_ENDS, '\n')
    .replace(/\ufffe\n?/g, '-\n')
    .replace(INVISIBLE, '')
    .replace(CONTROLS, ' ');

const BREAK = /[-\u2010][ \t]{0,3}\n[ \t]{0,80}(?=\p{L})/gu;
const LETTERS = String.raw`[\p{L}\p{M}]{2,40}`;
/** With the letters on each side. The hyphen comes first, as it is quick to look for. */
const BROKEN_WORD = new RegExp(
  `[-\u2010](?<=(${LETTERS}).)[ \\t]{0,3}\\n[ \\t]{0,80}(?=(?=\\p{L})(${LETTERS}))`,
  'gu',
);
const COMPOUND = new RegExp(`-(?<=(${LETTERS})-)(?=(${LETTERS}))`, 'gu');
/** Characters on each side that go with the other reading, so that it is found in a phrase too. */
const CONTEXT = 40;
/** As in "pre- and post-war". */
const CONJUNCTION = /^(?:and|or|und|oder|bzw|sowie|och|eller|og)$/;

const compoundsIn = (text: string): Set<string> =>
  new Set(Array.from(text.matchAll(COMPOUND), ([, first, second]) => `${first}-${second}`));

/** A guess, as only a dictionary could tell. `known` are the compounds that stand whole nearby. */
const isCompound = (first: string, second: string, known: Set<string>): boolean =>
  /\p{Ll}\p{Lu}|\p{Lu}\p{Ll}/u.test(first.slice(-1) + second.charAt(0)) ||
  CONJUNCTION.test(second) ||
  known.has(`${first}-${second}`);

const joined = (text: string): string => text.replace(BREAK, '');

/** The likelier reading of each hyphenated word goes into the text, and the other beside it. */
function joinHyphenated(text: string): Pick<TextSection, 'text' | 'otherReadings'> {
  const others: string[] = [];
  let known: Set<string> | undefined;
  const whole = text.replace(BROKEN_WORD, (hyphen, first: string, second: string, at: number) => {
    const end = at + hyphen.length;
    const before = text.slice(Math.max(0, at - CONTEXT), at);
    const after = text.slice(end, end + CONTEXT);
    const isKept = isCompound(first, second, (known ??= compoundsIn(text)));
    // The context starts and ends with a whole word.
    const left = at > CONTEXT ? joined(before).replace(/^\S*\s/, '') : joined(before);
    const right = after.length < CONTEXT ? joined(after) : joined(after).replace(/\s\S*$/, '');
    others.push(`${left}${isKept ? '' : '-'}${right}`.replace(/[\s\p{Cs}]+/gu, ' '));
    return isKept ? hyphen : '';
  });
  return others.length > 0 ? { text: whole, otherReadings: others.join('\n') } : { text };
}

export function cleanText(written: string): Pick<TextSection, 'text' | 'otherReadings'> {
  return joinHyphenated(UNCLEAN.test(written) ? clean(written) : written);
}

/** For a member's name or a message that quotes one. */
export const cleanLine = (line: string): string =>
  (UNCLEAN.test(line) ? clean(line) : line).replace(/[\t\n]+/g, ' ');
