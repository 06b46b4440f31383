import { decodeUtf8OrLegacy } from '../../../src/text/decode.js';
import { terminatedText, utf16BE } from '../../lib/binary/bytes.js';
import type { Decode } from '../../lib/legacy-text.js';
import type { Tags } from '../findings.js';
import { genresOf } from './genres.js';
import { addNamed, withNamedFields } from './named.js';

/** The three-letter names are those of ID3v2.2. */
export const ID3_FIELDS = withNamedFields({
  title: ['tit2', 'tt2'],
  creator: ['tpe1', 'tp1', 'tpe2', 'tp2'],
  album: ['talb', 'tal'],
  genre: ['tcon', 'tco'],
  description: ['comm', 'com', 'tdes', 'comm:comment', 'comm:id3v1 comment'],
  tags: ['tkwd'],
  date: ['tdrc', 'tyer', 'tye', 'tdrl', 'tdor', 'tory'],
  track: ['trck', 'trk'],
  copyright: ['tcop', 'tcr'],
  language: ['tlan', 'tla'],
  url: ['wxxx', 'wxx', 'woaf', 'waf', 'woas', 'was', 'woar', 'war'],
  album_artist: ['tpe2', 'tp2'],
  composer: ['tcom', 'tcm'],
  disc: ['tpos', 'tpa'],
  publisher: ['tpub', 'tpb'],
});

/** Before ID3v2.4 a text ends at its NUL, but taggers put lists into these frames all the same. */
const LISTS = /^(?:TPE?\d|TCO[NM]?|TCM)$/;

/** The lowest popularimeter value of each star. */
const STAR_STEPS = [1, 32, 96, 160, 224];

export function isWantedFrame(id: string): boolean {
  return /^(?:[TW]|COMM?$|POPM?$)/.test(id);
}

const isWide = (encoding: number | undefined): boolean => encoding === 1 || encoding === 2;

/** The bytes of a frame's text, if they may be in a code page. */
export const narrowTextOf = (id: string, body: Buffer): Buffer[] =>
  /^(?:T|COM)/.test(id) && !isWide(body[0]) ? [body.subarray(id.startsWith('COM') ? 4 : 1)] : [];

/** The NUL-separated strings of a frame. In UTF-16 each has its own byte-order mark. */
function stringsOf(
  encoding: number | undefined,
  bytes: Buffer,
  decode = decodeUtf8OrLegacy,
): string[] {
  if (!isWide(encoding)) return decode(bytes).split('\0');
  let swapped = false;
  const text = encoding === 2 ? utf16BE(bytes) : bytes.toString('utf16le');
  return text.split('\0').map((part) => {
    const mark = part.charCodeAt(0);
    if (mark === 0xfeff || mark === 0xfffe) swapped = mark === 0xfffe;
    return (swapped ? utf16BE(Buffer.from(part, 'utf16le')) : part).replace(/^\ufeff/, '');
  });
}

function addPopularity(tags: Tags, id: string, body: Buffer): void {
  const emailEnd = body.indexOf(0);
  const value = emailEnd < 0 ? undefined : body[emailEnd + 1];
  tags.add(id, value);
  // Zero means unrated.
  if (value) tags.derive('rating', STAR_STEPS.filter((step) => value >= step).length);
}

/** The description has the frame's encoding, but the address is always Latin-1. */
function addCustomLink(tags: Tags, id: string, body: Buffer): void {
  const width = isWide(body[0]) ? 2 : 1;
  let end = 1;
  while (end < body.length && (body[end] || body[end + width - 1])) end += width;
  const [name] = stringsOf(body[0], body.subarray(1, end));
  const address = terminatedText(body.subarray(end + width));
  tags.add(name ? `${id}:${name}` : id, address);
}

export function addText(tags: Tags, id: string, text: string): void {
  if (id !== 'TCON' && id !== 'TCO') tags.add(id, text);
  else for (const genre of genresOf(text)) tags.add(id, genre);
}

export function addFrame(
  tags: Tags,
  id: string,
  body: Buffer,
  version: number,
  decode: Decode,
): void {
  if (id.startsWith('POP')) return addPopularity(tags, id, body);
  if (id.startsWith('WXX')) return addCustomLink(tags, id, body);
  // The feed address of iTunes is a text frame despite its name.
  if (id.startsWith('W') && id !== 'WFED') return tags.add(id, terminatedText(body));
  const isComment = id.startsWith('COM');
  const strings = stringsOf(body[0], body.subarray(isComment ? 4 : 1), (bytes) =>
    decode(bytes, `ID3v2: ${id}`),
  );
  if (isComment || id.startsWith('TXX')) {
    const name = strings.shift();
    for (const text of strings) {
      if (name && !isComment) addNamed(tags, name, text);
      else tags.add(name ? `${id}:${name}` : id, text);
    }
    return;
  }
  const values = version < 4 && !LISTS.test(id) ? strings.slice(0, 1) : strings;
  for (const text of values) if (text) addText(tags, id, text);
}

/** Before ID3v2.4 the year, the day (DDMM) and the time (HHMM) are three frames. */
export function splitDateOf(tags: Tags): string | undefined {
  const day = tags.first('tdat') ?? tags.first('tda');
  if (day === undefined || tags.first('tdrc')) return undefined;
  const year = tags.first('tyer') ?? tags.first('tye');
  const time = tags.first('time') ?? tags.first('tim');
  const [, y, d, m, h, min] =
    /^(\d{4}) (\d\d)(\d\d) (?:(\d\d)(\d\d))?/.exec(`${year} ${day} ${time}`) ?? [];
  return y && `${y}-${m}-${d}${h ? `T${h}:${min}` : ''}`;
}
