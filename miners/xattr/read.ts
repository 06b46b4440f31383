import { isUtf8 } from 'node:buffer';
import { getXattr } from '../../src/fs/xattr.js';
import { MetamineError, reasonOf } from '../../src/model/errors.js';
import type { FieldTypes, FieldValue } from '../../src/model/fields.js';
import { merge } from '../../src/model/merge.js';
import type { SourceFields } from '../../src/model/merge.js';
import type { MinerResult } from '../../src/model/miner.js';
import { toFieldValue } from '../../src/model/values.js';
import { decodeUtf8OrLegacy } from '../../src/text/decode.js';
import { BALOO_RATING, xattrNames } from './names.js';

type XattrTable = readonly { name: string; field: string }[];

// eslint-disable-next-line no-control-regex -- these control codes mark a binary value
export const BINARY = /[\0-\x08\x0e-\x1a\x1c-\x1f]/;

/** Undefined for a binary value. C programs often store the NUL that ends a string. */
function textOf(bytes: Buffer): string | undefined {
  const text = decodeUtf8OrLegacy(bytes.at(-1) === 0 ? bytes.subarray(0, -1) : bytes);
  const isLikelyText =
    isUtf8(bytes) || bytes.filter((byte) => byte < 0x80).length * 2 >= bytes.length;
  return isLikelyText && !BINARY.test(text) ? text : undefined;
}

function valueOf(
  field: string,
  name: string,
  text: string,
  types: FieldTypes,
): FieldValue | undefined {
  if (name !== BALOO_RATING) return toFieldValue(field, text, types);
  const halves = Number(text);
  if (halves >= 0 && halves <= 10) return text.trim() ? halves / 2 : undefined;
  throw new MetamineError('BAD_INPUT', `"${text.slice(0, 80)}" is not a number from 0 to 10`);
}

/** Each attribute that gives a field, with that field; the best for a field comes first. */
export function xattrTable(types: FieldTypes): XattrTable {
  return Object.keys(types).flatMap((field) =>
    xattrNames(field, types).map((name) => ({ name, field })),
  );
}

function textsOf(fd: number, names: string[]): Record<string, string> {
  const texts: Record<string, string> = {};
  for (const name of names.toSorted()) {
    const bytes = getXattr(fd, name);
    const text = bytes && textOf(bytes);
    if (text !== undefined) texts[name.toWellFormed()] = text;
  }
  return texts;
}

export function readXattrs(
  fd: number,
  names: string[],
  table: XattrTable,
  types: FieldTypes,
): MinerResult {
  const raw = textsOf(fd, names);
  // Of two names that differ in case only, the lower-case one sorts last and so counts.
  const texts = new Map(Object.entries(raw).map(([name, text]) => [name.toLowerCase(), text]));
  const offers: SourceFields[] = [];
  const errors: string[] = [];
  for (const { name, field } of table) {
    const text = texts.get(name);
    if (text === undefined) continue;
    try {
      const value = valueOf(field, name, text, types);
      if (value !== undefined)
        offers.push({ miner: name, priority: 0, fields: { [field]: value } });
    } catch (error) {
      errors.push(`${name}: ${reasonOf(error)}`);
    }
  }
  return { fields: merge(offers).fields, raw, errors };
}
