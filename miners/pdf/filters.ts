import { constants, inflateRawSync } from 'node:zlib';
import { codeOf, MetamineError } from '../../src/model/errors.js';
import { asCount, asDictionary, asList, damaged, overLimit } from './objects.js';
import type { Dictionary, Resolve } from './objects.js';
import { fromHex } from './syntax.js';

/** Skips the zlib header and checksum, which writers get wrong and viewers ignore. */
function inflate(data: Buffer, limit: number): Buffer {
  try {
    const options = { maxOutputLength: limit, finishFlush: constants.Z_SYNC_FLUSH };
    return inflateRawSync(data.subarray(2), options);
  } catch (error) {
    if (codeOf(error) === 'ERR_BUFFER_TOO_LARGE') overLimit('an unpacked stream of the PDF', limit);
    return damaged('a compressed stream cannot be unpacked');
  }
}

function fromAscii85(data: Buffer, limit: number): Buffer {
  const text = data.toString('latin1').replace(/~[^]*|[^!-uz]/g, '');
  const digits = text.replaceAll('z', '!!!!!');
  if (digits.length * 0.8 > limit) overLimit('an unpacked stream of the PDF', limit);
  const bytes = Buffer.alloc(Math.ceil(digits.length / 5) * 4);
  for (let group = 0; group * 5 < digits.length; group++) {
    let sum = 0;
    // A short last group is filled up with the highest digit.
    for (let at = 0; at < 5; at++) sum = sum * 85 + (digits.charCodeAt(group * 5 + at) || 117) - 33;
    bytes.writeUInt32BE(sum >>> 0, group * 4);
  }
  return bytes.subarray(0, Math.floor(digits.length * 0.8));
}

const FILTERS = new Map<unknown, (data: Buffer, limit: number) => Buffer>([
  ['FlateDecode', inflate],
  ['ASCII85Decode', fromAscii85],
  ['ASCIIHexDecode', (data) => fromHex(data.toString('latin1').replace(/>[^]*/, ''))],
  ['Crypt', (data) => data],
]);

function paeth(left: number, up: number, corner: number): number {
  const [toLeft, toUp] = [Math.abs(up - corner), Math.abs(left - corner)];
  const toCorner = Math.abs(left + up - 2 * corner);
  return toLeft <= toUp && toLeft <= toCorner ? left : toUp <= toCorner ? up : corner;
}

const [SUB, UP, AVERAGE, PAETH] = [1, 2, 3, 4];

/** Undoes PNG's row filters, or TIFF's, which is SUB without a byte to say so. */
function unpredict(data: Buffer, width: number, step: number, isPng: boolean): Buffer {
  const rows = Math.floor(data.length / (width + Number(isPng)));
  const out = Buffer.allocUnsafe(rows * width);
  for (let from = 0, to = 0; to < out.length;) {
    const filter = isPng ? data[from++] : SUB;
    const hasAbove = to >= width;
    const end = to + width;
    // Nearly every row of a cross-reference stream is of this kind.
    if (filter === UP && hasAbove) {
      for (; to < end; to++) out[to] = (data[from++] ?? 0) + (out[to - width] ?? 0);
    }
    for (let column = 0; to < end; column++, to++) {
      const up = hasAbove ? (out[to - width] ?? 0) : 0;
      const left = column < step ? 0 : (out[to - step] ?? 0);
      const corner = column < step || !hasAbove ? 0 : (out[to - width - step] ?? 0);
      const simple = filter === SUB ? left : filter === AVERAGE ? (left + up) >> 1 : 0;
      out[to] = (data[from++] ?? 0) + (filter === PAETH ? paeth(left, up, corner) : simple);
    }
  }
  return out;
}

export function decodeStream(
  data: Buffer,
  dictionary: Dictionary,
  resolve: Resolve,
  limit: number,
): Buffer {
  const filters = asList(resolve(dictionary.get('Filter')));
  if (filters.length > 8) damaged(`a stream names ${filters.length} filters`);
  const parameters = asList(resolve(dictionary.get('DecodeParms')));
  for (const [index, name] of filters.map(resolve).entries()) {
    const filter = FILTERS.get(name);
    if (!filter) {
      const shown = typeof name === 'string' ? name.slice(0, 40) : 'without a name';
      throw new MetamineError('BAD_INPUT', `the PDF filter ${shown} is not supported`);
    }
    data = filter(data, limit);
    const given = asDictionary(resolve(parameters[index]));
    const setting = (key: string, usual = 1): number => asCount(resolve(given?.get(key))) || usual;
    if (setting('Predictor') === 1) continue;
    const bytes = (setting('Colors') * setting('BitsPerComponent', 8)) / 8;
    const width = Math.ceil(setting('Columns') * bytes);
    data = unpredict(data, width, Math.ceil(bytes), setting('Predictor') >= 10);
  }
  return data;
}
