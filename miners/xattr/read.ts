import { isUtf8 } from 'node:buffer';
import { getXattr } from '../../src/fs/xattr.js';
import { MetamineError, reasonOf } from '../../src/model/errors.js';
import type { FieldTypes, FieldValue } from '../../src/model/fields.js';
import { merge } from '../../src/model/merge.js';
import type { SourceFields } from '../../src/model/merge.js';
import type { MinerResult } from '../../src/model/miner.js';
import { pickFields, toFieldValue } from '../../src/model/values.js';
import { decodeLegacy } from '../../src/text/legacy.js';
import type { Decoded, EncodingSource } from '../../src/text/legacy.js';
import { finderNameOf, finderTexts } from './finder.js';
import { BALOO_RATING, FINDER_NAMES, xattrNames } from './names.js';

type XattrTable = readonly { name: string; field: string }[];

// eslint-disable-next-line no-control-regex -- these control codes mark a binary value
export const BINARY = /[\0-\x08\x0e-\x1a\x1c-\x1f]/;

/** Undefined for a binary value. C programs often store the NUL that ends a string. */
function textOf(bytes: Buffer, source: EncodingSource, isField: boolean): Decoded | undefined {
  const content = bytes.at(-1) === 0 ? bytes.subarray(0, -1) : bytes;
  if (BINARY.test(content.toString('latin1'))) return undefined;
  // Other programs keep hashes and keys in attributes of their own.
  const isLikelyText =
    isField || isUtf8(bytes) || bytes.filter((byte) => byte < 0x80).length * 2 >= bytes.length;
  return isLikelyText ? decodeLegacy(content, source) : undefined;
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

interface Attributes {
  texts: Record<string, string>;
  finder: Record<string, string[]>;
  errors: string[];
}

function attributesOf(
  fd: number,
  names: string[],
  table: XattrTable,
  source: EncodingSource,
): Attributes {
  const found: Attributes = { texts: {}, finder: {}, errors: [] };
  for (const name of names.toSorted()) {
    const bytes = getXattr(fd, name);
    if (!bytes) continue;
    const finderName = finderNameOf(name);
    if (finderName) {
      const items = finderTexts(bytes);
      if (items) found.finder[finderName] = items;
      else found.errors.push(`${name}: the property list is damaged`);
      continue;
    }
    const isField = table.some((row) => row.name === name.toLowerCase());
    const { text, fault } = textOf(bytes, source, isField) ?? {};
    if (fault && isField) found.errors.push(`${name}: ${fault}`);
    if (text !== undefined && !(fault && text.includes('\ufffd')))
      found.texts[name.toWellFormed()] = text;
  }
  return found;
}

/** `kMDItemWhereFroms` holds the file's address, and then that of the page. */
function finderFields(finder: Attributes['finder']): SourceFields {
  const [origins = ''] = FINDER_NAMES.url;
  const fields = pickFields({ ...finder, [origins]: finder[origins]?.[0] }, FINDER_NAMES);
  return { miner: 'finder', priority: 0, fields };
}

export function readXattrs(
  fd: number,
  names: string[],
  table: XattrTable,
  types: FieldTypes,
  source: EncodingSource = {},
): MinerResult {
  const { texts: raw, finder, errors } = attributesOf(fd, names, table, source);
  // Of two names that differ in case only, the lower-case one sorts last and so counts.
  const texts = new Map(Object.entries(raw).map(([name, text]) => [name.toLowerCase(), text]));
  const offers: SourceFields[] = [];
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
  offers.push(finderFields(finder));
  return { fields: merge(offers).fields, raw: { ...raw, ...finder }, errors };
}
