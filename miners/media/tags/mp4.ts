import { isUtf8 } from 'node:buffer';
import type { Box } from '../../lib/binary/bmff.js';
import { latin1, terminatedText, utf16BE } from '../../lib/binary/bytes.js';
import type { Bytes } from '../../lib/binary/bytes.js';
import { boxesIn, boxOf, contentOf } from '../containers/mp4-boxes.js';
import type { Findings, Tags } from '../findings.js';
import { addNikonTags, addSonyXml, CAMERA_BOX_PEEK, exifInPreview } from './camera.js';
import { numberedGenre } from './genres.js';
import { readId3v2 } from './id3v2.js';
import { addNamed, deriveCoordinates, derivePosition, ratingOf, withNamedFields } from './named.js';

const apple = (...names: string[]): string[] => names.map((name) => `com.apple.quicktime.${name}`);

export const MP4_FIELDS = withNamedFields({
  title: ['©nam', ...apple('title', 'displayname'), 'titl'],
  creator: ['©art', '©aut', ...apple('artist', 'author'), 'perf', 'auth', 'aart'],
  album: ['©alb', ...apple('album'), 'albm'],
  genre: ['©gen', ...apple('genre'), 'gnre'],
  description: ['©cmt', 'desc', '©des', ...apple('description', 'comment'), 'dscp', 'ldes'],
  tags: ['keyw', '©key', ...apple('keywords'), 'kywd'],
  date: [...apple('creationdate'), '©day', 'date', 'camera:date', 'yrrc'],
  track: ['trkn', '©trk'],
  copyright: ['cprt', '©cpy', ...apple('copyright')],
  url: ['©url', 'purl'],
  make: [...apple('make'), '©mak', 'manu', 'camera:make'],
  model: [...apple('model'), '©mod', '©mdl', 'cnmn', 'modl', 'camera:model'],
  album_artist: ['aart'],
  composer: ['©wrt', '©com'],
  disc: ['disk'],
  publisher: ['©pub', ...apple('publisher')],
  series: ['tvsh'],
  lens: ['camera:lens'],
  location: ['loci'],
});

const LEFT_OUT = ['covr', '©lyr', 'free'];
/** The text boxes of 3GPP: four bytes of flags, two of language, then the text. */
const ASSETS = ['titl', 'auth', 'perf', 'dscp', 'cprt', 'gnre', 'albm', 'manu', 'modl'];

/** The types of a `data` box. */
const Type = { implicit: 0, utf8: 1, utf16: 2, signed: 21, unsigned: 22, float: 23, double: 24 };

function assetText(bytes: Buffer): string {
  if (bytes[0] !== 0xfe || bytes[1] !== 0xff) return terminatedText(bytes);
  return utf16BE(bytes.subarray(2)).replace(/\0.*/s, '');
}

function valueOf(key: string, type: number, bytes: Buffer): string | number | undefined {
  if (type === Type.utf8) return terminatedText(bytes);
  if (type === Type.utf16) return utf16BE(bytes);
  if (key === 'trkn' || key === 'disk')
    return (bytes.length >= 4 && bytes.readUInt16BE(2)) || undefined;
  if (key === 'gnre')
    return bytes.length === 2 ? numberedGenre(bytes.readUInt16BE(0) - 1) : undefined;
  if (type === Type.float && bytes.length === 4) return bytes.readFloatBE(0);
  if (type === Type.double && bytes.length === 8) return bytes.readDoubleBE(0);
  if (type === Type.implicit && /^(?:©...|purl|egid|keyw)$/.test(key)) return terminatedText(bytes);
  if (bytes.length === 0 || bytes.length > 6) return undefined;
  if (type === Type.signed) return bytes.readIntBE(0, bytes.length);
  return type === Type.unsigned ? bytes.readUIntBE(0, bytes.length) : undefined;
}

function addValue(tags: Tags, key: string, value: string | number | undefined): void {
  if (value === undefined) return;
  addNamed(tags, key, value);
  if (key === '©xyz') derivePosition(tags, String(value));
  else if (key === 'rate' || key === 'com.apple.quicktime.rating.user') {
    tags.derive('rating', ratingOf(value));
  }
}

function readItem(file: Bytes, item: Box, itemKey: string, tags: Tags): void {
  if (LEFT_OUT.includes(itemKey) || itemKey.endsWith('.artwork')) return;
  const boxes = boxesIn(file, item);
  const name = itemKey === '----' ? boxOf(boxes, 'name') : undefined;
  const key = name ? terminatedText(contentOf(file, name).subarray(4)) : itemKey;
  for (const box of boxes) {
    if (box.type !== 'data' || box.end - box.start < 8) continue;
    const data = contentOf(file, box);
    addValue(tags, key, valueOf(key, data.readUIntBE(1, 3), data.subarray(8)));
  }
}

/** Reads the item list of iTunes, or that of QuickTime, whose items are numbered by a key list. */
export function readMeta(file: Bytes, meta: Box, tags: Tags, found: Findings): void {
  // In MP4 the box starts with a version and flags; in QuickTime it does not.
  const boxes = boxesIn(file, meta, file.read(meta.start, 4).every((byte) => byte === 0) ? 4 : 0);
  const keys = boxesIn(file, boxOf(boxes, 'keys'), 8).map((key) =>
    terminatedText(contentOf(file, key)),
  );
  for (const item of boxesIn(file, boxOf(boxes, 'ilst'))) {
    const isNumbered = item.type.startsWith('\0');
    const key = isNumbered ? keys[Buffer.from(item.type, 'latin1').readUInt32BE(0) - 1] : item.type;
    if (key) readItem(file, item, key, tags);
  }
  const xml = boxOf(boxes, 'xml ');
  if (xml) addSonyXml(tags, contentOf(file, xml, CAMERA_BOX_PEEK));
  const id3 = boxOf(boxes, 'ID32');
  if (id3) readId3v2(file, id3.start + 6, found);
}

/** A length, a language and the text, which is Mac Roman under a Macintosh language code. */
function quickTimeText(body: Buffer): string {
  if (body.length < 4 || body.readUInt16BE(0) > body.length) return terminatedText(body);
  const text = body.subarray(4, 4 + body.readUInt16BE(0));
  const isMacRoman = body.readUInt16BE(2) < 0x400 && text[0] !== 0xfe && !isUtf8(text);
  return isMacRoman ? new TextDecoder('macintosh').decode(text) : assetText(text);
}

function addKeywords(tags: Tags, body: Buffer): void {
  for (let at = 7; at < body.length; at += 1 + body.readUInt8(at)) {
    tags.add('kywd', assetText(body.subarray(at + 1, at + 1 + body.readUInt8(at))));
  }
}

/** A place's name and role, then its longitude and latitude as 16.16 fixed-point numbers. */
function addPlace(tags: Tags, body: Buffer): void {
  const name = assetText(body.subarray(6));
  const isWide = body[6] === 0xfe;
  const at = (isWide ? 6 + 2 * name.length + 4 : body.indexOf(0, 6) + 1) + 1;
  if (at + 8 > body.length) return;
  tags.add('loci', name);
  deriveCoordinates(tags, body.readInt32BE(at + 4) / 65_536, body.readInt32BE(at) / 65_536);
}

export function readUserData(file: Bytes, userData: Box, tags: Tags, found: Findings): void {
  const boxes = boxesIn(file, userData);
  for (const box of boxes) if (box.type === 'meta') readMeta(file, box, tags, found);
  for (const box of boxes) {
    const { type } = box;
    // Writers repeat items here, and an editor of the item list leaves those copies stale.
    if (tags.first(type.toLowerCase()) !== undefined || LEFT_OUT.includes(type)) continue;
    if (type.startsWith('©')) {
      const body = contentOf(file, box);
      if (latin1(body, 4) === 'data') readItem(file, box, type, tags);
      else addValue(tags, type, quickTimeText(body));
    } else if (ASSETS.includes(type)) tags.add(type, assetText(contentOf(file, box).subarray(6)));
    else if (type === 'CNTH' || type === 'PANA')
      found.exif ??= exifInPreview(contentOf(file, box, CAMERA_BOX_PEEK));
    else if (type === 'NCDT') addNikonTags(tags, contentOf(file, box, CAMERA_BOX_PEEK));
    else if (type === 'CNMN' || type === 'date')
      tags.add(type, terminatedText(contentOf(file, box)));
    else if (type === 'yrrc') tags.add(type, contentOf(file, box).readUInt16BE(4) || undefined);
    else if (type === 'kywd') addKeywords(tags, contentOf(file, box));
    else if (type === 'loci') addPlace(tags, contentOf(file, box));
    else if (type === 'XMP_') found.xmp = contentOf(file, box);
  }
}
