/** A PDF's fields, from its Info dictionary and its XMP. */
import { COMMON_FIELDS } from '../../src/model/fields.js';
import type { Fields } from '../../src/model/fields.js';
import type { Raw, RawValue } from '../../src/model/record.js';
import { fittingValue } from '../../src/model/values.js';
import { isMoreLocal } from '../../src/text/moments.js';
import { pickWithoutJunk } from '../lib/junk.js';
import { plainKeysOf } from '../lib/tag-table.js';
import { decodeTextString } from './strings.js';
import { INFO_TAGS } from './tags.js';

const FIELDS = plainKeysOf(INFO_TAGS);

/** Writers stamp the two a moment apart, and some spell one of the offsets wrongly. */
const SAME_EDIT = 86_400_000;

function instantOf(value: RawValue | undefined): number {
  const date = fittingValue('date', value, COMMON_FIELDS);
  return typeof date === 'string' ? Date.parse(/T[\d:.]+$/.test(date) ? `${date}Z` : date) : NaN;
}

/** Info wins, as in viewers, unless XMP was changed later, or the PDF is of version 2, which deprecates Info. */
function isXmpNewer(raw: Raw): boolean {
  const inInfo = instantOf(raw.ModDate) || instantOf(raw.CreationDate);
  const inXmp = instantOf(raw['xmp:MetadataDate']) || instantOf(raw['xmp:ModifyDate']);
  return Math.abs(inXmp - inInfo) > SAME_EDIT ? inXmp > inInfo : Number(raw.PDFVersion) >= 2;
}

/** Ghostscript copied UTF-16 strings into XMP with their octal escapes. */
function unescaped(text: string): string {
  if (!text.startsWith('\\376\\377')) return text;
  const bytes = text.replace(/\\([0-7]{3}|.)/g, (_, code: string) =>
    code.length === 3 ? String.fromCharCode(parseInt(code, 8)) : code,
  );
  return decodeTextString(Buffer.from(bytes, 'latin1'));
}

function withoutEscapes(fields: Fields): Fields {
  for (const [field, value] of Object.entries(fields)) {
    if (typeof value === 'string') fields[field] = unescaped(value);
    else if (Array.isArray(value)) fields[field] = value.map(unescaped);
  }
  return fields;
}

/** Info holds one text where XMP holds a list. */
function mergeFields(info: Fields, xmp: Fields): Fields {
  const fields = { ...xmp, ...info };
  const [inInfo = [], inXmp = []] = [info.creator, xmp.creator];
  const isListed = (author: string): boolean => inXmp.some((name) => author.includes(name));
  if (inXmp.length > inInfo.length && inInfo.every(isListed)) fields.creator = inXmp;
  if (info.tags && xmp.tags) fields.tags = [...new Set([...info.tags, ...xmp.tags])];
  if (info.date && xmp.date && isMoreLocal(xmp.date, info.date)) fields.date = xmp.date;
  return fields;
}

/** Keywords without a comma are separated by spaces, unless a real list holds them as one. */
function keywordsOf(raw: Raw, tags: string[]): string[] {
  const { Keywords: text } = raw;
  const isListed = [raw['dc:subject'], raw['AAPL:Keywords']].flat().includes(text);
  if (typeof text !== 'string' || isListed) return tags;
  return [...new Set(tags.flatMap((tag) => (tag === text ? tag.split(/\s+/) : tag)))];
}

/** The commas of Info's text do not split a keyword that XMP holds as one. */
function withWholeKeywords(raw: Raw, listed: string[] = []): Raw {
  const whole = listed.filter((tag) => /[,;]/.test(tag));
  if (typeof raw.Keywords !== 'string' || whole.length === 0) return raw;
  const rest = whole.reduce(
    (text, tag) => text.replace(`"${tag}"`, '').replace(tag, ''),
    raw.Keywords,
  );
  return { ...raw, Keywords: rest };
}

export function fieldsOf(raw: Raw, xmp: Fields): Fields {
  const info = pickWithoutJunk(withWholeKeywords(raw, xmp.tags), FIELDS);
  const fields = withoutEscapes(isXmpNewer(raw) ? { ...info, ...xmp } : mergeFields(info, xmp));
  const tags = keywordsOf(raw, fields.tags ?? []);
  if (tags.length > 0) fields.tags = tags;
  return fields;
}
