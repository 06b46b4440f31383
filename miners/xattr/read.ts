import { MetamineError, reasonOf } from '../../src/model/errors.js';
import type { Fields, FieldTypes, FieldValue } from '../../src/model/fields.js';
import { getXattr } from '../../src/model/io/xattr.js';
import type { MinerResult } from '../../src/model/miner.js';
import { decodeUtf8OrLegacy } from '../../src/model/text.js';
import { toFieldValue } from '../../src/model/values.js';
import { BALOO_RATING, xattrNames } from './names.js';

type XattrTable = readonly { name: string; field: string }[];

// eslint-disable-next-line no-control-regex -- these control codes mark a binary value
const BINARY = /[\0-\x08\x0e-\x1a\x1c-\x1f]/;

/** Undefined for a binary value. C programs often store the NUL that ends a string. */
function textOf(bytes: Buffer): string | undefined {
  const text = decodeUtf8OrLegacy(bytes.at(-1) === 0 ? bytes.subarray(0, -1) : bytes);
  return BINARY.test(text) ? undefined : text;
}

function valueOf(field: string, name: string, text: string, types: FieldTypes) {
  if (name !== BALOO_RATING) return toFieldValue(field, text, types);
  const halves = Number(text);
  // To Baloo, 0 is "not rated".
  if (halves >= 0 && halves <= 10) return halves / 2 || undefined;
  throw new MetamineError('BAD_INPUT', `"${text.slice(0, 80)}" is not a number from 0 to 10`);
}

/** Each attribute that gives a field, with that field; the best for a field comes first. */
export function xattrTable(types: FieldTypes): XattrTable {
  return Object.keys(types).flatMap((field) => xattrNames(field).map((name) => ({ name, field })));
}

export function readXattrs(
  fd: number,
  names: string[],
  table: XattrTable,
  types: FieldTypes,
): MinerResult {
  const raw: Record<string, string> = {};
  const texts = new Map<string, string>();
  const errors: string[] = [];
  // Sorted, so that of two names that differ in case only, the lower-case one counts.
  for (const name of names.sort()) {
    const bytes = getXattr(fd, name);
    const text = bytes && textOf(bytes);
    if (text === undefined) continue;
    raw[name.toWellFormed()] = text;
    texts.set(name.toLowerCase(), text);
  }
  const fields: Fields = {};
  const offer = (field: string, value: FieldValue): void => {
    if (!Object.hasOwn(fields, field)) fields[field] = value;
    else if (field === 'tags') fields.tags = [...new Set(fields.tags?.concat(value as string[]))];
  };
  for (const { name, field } of table) {
    const text = texts.get(name);
    if (text === undefined) continue;
    try {
      const value = valueOf(field, name, text, types);
      if (value !== undefined) offer(field, value);
    } catch (error) {
      errors.push(`${name}: ${reasonOf(error)}`);
    }
  }
  return { fields, raw, errors };
}
