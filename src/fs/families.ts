/** A family is the names in a folder that can be a file and its companions. It is always looked at whole. */
import { baseNameOf } from './paths.js';

/** Google Takeout cuts a sidecar's name to this many characters before `.json`. */
export const CUT_LENGTH = 46;

/** What programs add to a name, whole or cut short: `(1)`, darktable's `_01`, and `-edited` in any language. */
const ADDITIONS = /(?:\(\d*\)?|_\d{0,2}|-(?:\p{L}[\p{L}\p{M} ]*)?)+$/u;
const ADDITION_STARTS = ['(', '_', '-'];

/** The name up to its first dot, without what programs cut off or add. */
export function familyOf(name: string): string {
  const base = baseNameOf(name);
  const cut =
    base.length < CUT_LENGTH ? base : base.slice(0, CUT_LENGTH).replace(/[\ud800-\udbff]$/, '');
  return cut.replace(ADDITIONS, '');
}

/** Every name of the family is the family itself or starts with one of these, after any dots. */
export function prefixesOf(family: string): string[] {
  if (family.length >= CUT_LENGTH - 1) return [family];
  return ['.', ...ADDITION_STARTS].map((next) => family + next);
}

export function groupByFamily(names: readonly string[]): Map<string, string[]> {
  const families = new Map<string, string[]>();
  for (const name of names) {
    const family = familyOf(name);
    if (!families.get(family)?.push(name)) families.set(family, [name]);
  }
  return families;
}
