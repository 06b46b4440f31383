import { isUtf8 } from 'node:buffer';
import type { Raw } from '../../src/model/record.js';
import { refuse, untilNul } from '../lib/binary/bytes.js';
import type { LegacyText } from '../lib/legacy-text.js';
import { tagNames } from './exifr.js';

const MARK = 0x1c;
const CHARACTER_SET = 0x015a;
const APPLICATION_RECORD = 2;
const NAMES = tagNames('iptc');

/** The record version, the rasterised caption and the preview. */
const BINARY = new Set([0, 125, 200, 201, 202]);
/** Repeatable, and so always lists: categories, keywords, by-lines, contacts, writers. */
const LISTS = new Set([20, 25, 80, 118, 122]);

/** The last letter of an ISO 2022 escape that selects the upper half of a part of ISO 8859. */
const ISO_8859_PARTS = new Map(
  Object.entries({ B: 2, C: 3, D: 4, L: 5, G: 6, F: 7, H: 8, M: 9, Y: 13, b: 15 }),
);

function encodingOf(escapes: Buffer): string | undefined {
  const part = ISO_8859_PARTS.get(/[-./](\w)/.exec(escapes.toString('latin1'))?.[1] ?? '');
  return part ? `iso-8859-${part}` : undefined;
}

/** Undefined for text in a code page that is not declared. Many files hold UTF-8 without declaring it. */
function declaredText(value: Buffer, encoding: string | undefined): string | undefined {
  if (isUtf8(value)) return value.toString();
  if (encoding) return new TextDecoder(encoding).decode(value);
  // A writer that keeps to a dataset's length may cut the last character in two.
  const text = value.toString();
  const isCut = text.indexOf('\ufffd') === text.length - 1 && /[^\p{ASCII}\ufffd]/u.test(text);
  return isCut ? text.slice(0, -1) : undefined;
}

interface Dataset {
  name: string;
  isList: boolean;
  value: Buffer;
}

/** The text datasets up to the first that is damaged. */
function datasetsOf(block: Buffer): { datasets: Dataset[]; encoding?: string; isCut: boolean } {
  const datasets: Dataset[] = [];
  let encoding: string | undefined;
  for (let at = 0; block[at] === MARK && at + 5 <= block.length;) {
    const id = block.readUInt16BE(at + 1);
    const written = block.readUInt16BE(at + 3);
    // With the top bit set, the rest says how many bytes the length takes.
    const lengthSize = written & 0x8000 ? written & 0x7fff : 0;
    const start = at + 5 + lengthSize;
    if (lengthSize > 6 || start > block.length) return { datasets, encoding, isCut: true };
    at = start + (lengthSize ? block.readUIntBE(at + 5, lengthSize) : written);
    if (at > block.length) return { datasets, encoding, isCut: true };
    if (id === CHARACTER_SET) encoding = encodingOf(block.subarray(start, at));
    const dataset = id & 0xff;
    const name = id >> 8 === APPLICATION_RECORD && !BINARY.has(dataset) && NAMES.get(dataset);
    const value = untilNul(block.subarray(start, at));
    if (name) datasets.push({ name, isList: LISTS.has(dataset), value });
  }
  return { datasets, encoding, isCut: false };
}

/** Adds the text datasets of an IPTC block to `raw`. */
export function readIptc(block: Buffer, raw: Raw, legacy: LegacyText): void {
  const { datasets, encoding, isCut } = datasetsOf(block);
  const decode = legacy.decoderFor(() => datasets.map(({ value }) => value));
  for (const { name, isList, value } of datasets) {
    const text = (declaredText(value, encoding) ?? decode(value, `IPTC: ${name}`)).trim();
    if (!text) continue;
    const known = raw[name];
    if (Array.isArray(known)) known.push(text);
    else if (known === undefined) raw[name] = isList ? [text] : text;
    else if (known !== text) raw[name] = [known, text];
  }
  if (isCut) refuse('truncated or damaged: a dataset is cut short');
}
