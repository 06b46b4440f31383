/** Writes the condition that finds a value. */
import { periodOf } from '../query/evaluate/periods.js';
import type { Scalar } from '../query/evaluate/subjects.js';
import { isTime, unitOf } from '../query/parse/names.js';
import type { Named } from '../query/parse/names.js';
import { fold } from '../text/words.js';

/** A longer value is found by its start, which leaves room in the query for other conditions. */
const LONGEST_VALUE = 1000;

const PLAIN = /^[\p{L}\p{N}_/][\p{L}\p{M}\p{N}_/.+-]*$/u;
const KEYWORD = /^(?:AND|OR|NOT)$/;

/** A text as the query language takes it literally. */
const quoted = (text: string): string =>
  PLAIN.test(text) && !KEYWORD.test(text) && !/^(?:c|ca|circa)\.?$|^\/\//i.test(text)
    ? text
    : `"${text.replace(/["\\]/g, '\\$&')}"`;

/** What stands after `=`. Each change of spelling here folds to what the value does. */
function textValue(value: string): string {
  // A search box and a URL drop or refuse these.
  const typable = /[\p{Cc}\p{Cs}]/u.test(value) ? fold(value) : value;
  // Even in quotes, `1..5` is also a range. U+2025 is two dots in one character.
  const text = /\d/.test(typable) ? typable.replaceAll('..', '\u2025') : typable;
  if (text.length <= LONGEST_VALUE) return quoted(text || ' ');
  return `${quoted(Array.from(text).slice(0, LONGEST_VALUE).join(''))}*`;
}

/** A byte that is not UTF-8 is written as `\xE9`. */
function pathValue(path: string): string {
  const escape = (char: string): string =>
    `\\x${(char.charCodeAt(0) & 0xff).toString(16).padStart(2, '0').toUpperCase()}`;
  return quoted(path.replace(/[\p{Cs}\n\r]/gu, escape));
}

export const folderCondition = (folder: string): string => `in:${pathValue(folder)}`;

export const nameText = (name: string): string =>
  /^[^\s"'“()=<>!*?-][^\s"“()=<>!]*$/.test(name) ? name : quoted(name);

const MINUTE_MS = 60_000;
const DAY_MS = 86_400_000;

/** `date=2008` also finds `2008-06`. Only the year itself reaches into both its first day and its last. */
function dateCondition(name: string, date: string): string {
  const within = `${name}=${textValue(date)}`;
  const { start = 0, end = 0 } = periodOf(date) ?? {};
  if (end - start < MINUTE_MS) return within;
  const unit = end - start > DAY_MS ? 'YYYY-MM-DD' : 'YYYY-MM-DDThh:mm:ss';
  const [first, last] = [start, end - 1].map((time) =>
    new Date(time).toISOString().slice(0, unit.length),
  );
  return `(${within} -${name}>${first} -${name}<${last})`;
}

/** `name` is how `named` was typed. */
export function conditionFor(name: string, { subject, type }: Named, value: Scalar): string {
  const start = `${nameText(name)}=`;
  if (isTime(subject)) return start + new Date(value).toISOString();
  if (typeof value === 'number')
    return start + (type === 'number' ? String(value) : `${value}..${value}`);
  // `year=1950s` would also find 1955, which is counted apart.
  if (unitOf(subject))
    return start + (/^\d{4}(?:-\d\d)?$/.test(value) ? value : `${quoted(value)}*`);
  if (type === 'date') return dateCondition(nameText(name), value);
  const key = subject.kind === 'key' && subject.name;
  if (key === 'path') return start + pathValue(value);
  if (key === 'type' && !/^(?:application|audio|font|image|message|model|text|video)$/.test(value))
    return `mime=${quoted(`${value}/`)}*`;
  // `ext=a,b` is a list of two.
  if (key === 'ext' && /[,;|]|^[{(]/.test(value)) return `name=*${textValue(`.${value}`)}`;
  return start + textValue(value);
}
