/**
 * The YAML of nearly every sidecar: one-line values and flat lists. The yaml package costs many
 * times more for each file, so it gets only what this reader declines.
 */
import type { RawValue } from '../../../src/model/record.js';
import type { Entry } from '../typed-keys.js';

const LONGEST = 16_384;
const KEY_LINE = /^(\w[\w.-]{0,99}(?: [\w.-]{1,99}){0,5}):(?: +|$)/;
const ITEM_LINE = /^ *- +/;
const UNUSUAL = /[^\n -~\xa0-\u2027\u202a-\ufefe]/;
const NOT_PLAIN = /^(?:[?:,[\]{}#&*!|>'"%@`]|-(?: |$))|:(?: |$)| #/;
const QUOTED = /^(?:"([^"\\]*)"|'([^']*)')$/;

/** What a value without quotes stands for. */
export const plainValue = (text: string): string | null =>
  text === '' || text === '~' || text === 'null' ? null : text;

/** To YAML only the space is blank here, where `trim` also takes no-break spaces. */
function unpadded(text: string): string {
  let [start, end] = [0, text.length];
  while (text[start] === ' ') start++;
  while (end > start && text[end - 1] === ' ') end--;
  return text.slice(start, end);
}

function scalarOf(text: string): string | null | undefined {
  if (!NOT_PLAIN.test(text)) return plainValue(text);
  const quoted = QUOTED.exec(text);
  return quoted ? (quoted[1] ?? quoted[2]) : undefined;
}

function valueOf(text: string): RawValue | undefined {
  if (text[0] !== '[' || !text.endsWith(']')) return scalarOf(text);
  const inside = text.slice(1, -1);
  if (inside === '') return [];
  if (/[[\]{}]/.test(inside)) return undefined;
  const items = inside.split(',').map((item) => scalarOf(unpadded(item)) ?? undefined);
  return items.every((item) => item !== undefined) ? items : undefined;
}

/** The keys of `text`, or undefined if it holds anything but the simple forms. */
export function readSimpleYaml(text: string): Entry[] | undefined {
  if (text.length > LONGEST || UNUSUAL.test(text)) return undefined;
  const entries: Entry[] = [];
  /** The key that had no value on its line, and the items that have followed it. */
  let open: { entry: Entry; items: RawValue[]; indent?: number } | undefined;
  let line = 0;
  for (const content of text.split('\n')) {
    line++;
    if (content === '' || content[0] === '#' || (line === 1 && content === '---')) continue;
    const start = KEY_LINE.exec(content) ?? ITEM_LINE.exec(content);
    if (!start) return undefined;
    const written = unpadded(content.slice(start[0].length));
    const key = start[1];
    const value = key === undefined ? scalarOf(written) : valueOf(written);
    if (value === undefined) return undefined;
    if (key !== undefined) {
      const entry = { key, value, line };
      entries.push(entry);
      open = written === '' ? { entry, items: [] } : undefined;
    } else {
      const indent = content.indexOf('-');
      if (!open || (open.indent ??= indent) !== indent) return undefined;
      open.items.push(value);
      open.entry.value = open.items;
    }
  }
  return entries;
}
