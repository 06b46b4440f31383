import { expectSignature, inMemory, latin1, refuse, terminatedText } from '../lib/binary/bytes.js';
import type { Bytes } from '../lib/binary/bytes.js';
import { clockInSegment } from './before-exif.js';
import { extensionPart, joinExtension } from './extended-xmp.js';
import type { ExtensionPart } from './extended-xmp.js';
import type { Findings } from './findings.js';
import { walkResources } from './photoshop.js';
import { addExif } from './tiff.js';

const Marker = {
  app0: 0xe0,
  app1: 0xe1,
  app12: 0xec,
  app13: 0xed,
  comment: 0xfe,
  scan: 0xda,
  end: 0xd9,
} as const;

const XMP = 'http://ns.adobe.com/xap/1.0/';
const EXTENDED_XMP = 'http://ns.adobe.com/xmp/extension/\0';
const PHOTOSHOP = 'Photoshop 3.0\0';

/** Stray bytes between segments that are passed over before the file counts as damaged. */
const MAX_STRAY = 65_536;

/** The blocks that may be spread over several segments. */
interface Spread {
  exif: Buffer[][];
  resources: Buffer[];
  extensions: ExtensionPart[];
}

/** C4, C8 and CC lie among the frame markers but are none; F7 is the frame of JPEG-LS. */
const isFrame = (marker: number): boolean =>
  marker === 0xf7 || (marker >> 4 === 0xc && (marker === 0xc0 || marker % 4 !== 0));

const join = (parts: Buffer[]): Buffer => (parts.length === 1 && parts[0]) || Buffer.concat(parts);

function sortSegment(marker: number, content: Buffer, spread: Spread, found: Findings): void {
  const label = content.toString('latin1', 0, 40);
  if (marker === Marker.comment) {
    const text = terminatedText(content);
    // Some cameras keep binary data in a comment.
    if (!/[^\P{Cc}\t\n\r]/u.test(text)) found.addText('Comment', text);
  } else if (label.startsWith(PHOTOSHOP)) spread.resources.push(content.subarray(PHOTOSHOP.length));
  else if (label.startsWith(XMP)) found.xmp.push(content.subarray(XMP.length + 1));
  else if (label.startsWith(EXTENDED_XMP)) {
    spread.extensions.push(extensionPart(content.subarray(EXTENDED_XMP.length)));
  } else if (/^Exif\0/i.test(label)) {
    const last = spread.exif.at(-1);
    if (last && !/^.{6}(II\*\0|MM\0\*)/s.test(label)) last.push(content.subarray(6));
    else spread.exif.push([content.subarray(6)]);
  }
}

function walkSegments(bytes: Bytes, spread: Spread, found: Findings): void {
  for (let at = 2, stray = 0; stray < MAX_STRAY;) {
    const header = bytes.read(at, 9);
    const marker = header[1] ?? 0;
    if (header[0] === 0xff && (marker === Marker.scan || marker === Marker.end)) return;
    if (header.length < 4) refuse('truncated: the file ends before its image data');
    const length = header.readUInt16BE(2) - 2;
    const hasLength = marker >= 0xc0 && marker < 0xff && (marker < 0xd0 || marker > 0xd8);
    if (header[0] !== 0xff || !hasLength || length < 0) {
      at++;
      stray++;
      continue;
    }
    if (isFrame(marker) && header.length === 9) {
      found.size ??= { width: header.readUInt16BE(7), height: header.readUInt16BE(5) };
    } else if (marker === Marker.app1 || marker === Marker.app13 || marker === Marker.comment) {
      found.spend(length);
      sortSegment(marker, bytes.read(at + 4, length), spread, found);
    } else if (
      marker === Marker.app12 ||
      (marker === Marker.app0 && latin1(header, 4) !== 'JFIF')
    ) {
      found.spend(length);
      found.clock ??= clockInSegment(bytes.read(at + 4, length));
    }
    at += 4 + length;
  }
  refuse('damaged: no image data follows the header');
}

export function walkJpeg(bytes: Bytes, found: Findings): void {
  expectSignature(bytes, /^\xff\xd8/, 'JPEG');
  const spread: Spread = { exif: [], resources: [], extensions: [] };
  found.attempt('JPEG', () => walkSegments(bytes, spread, found));
  const extension = joinExtension(spread.extensions, found.xmp[0]);
  if (extension) found.xmp.push(extension);
  if (spread.resources.length > 0) walkResources(inMemory(join(spread.resources)), found);
  for (const parts of spread.exif) addExif(join(parts), found);
}
