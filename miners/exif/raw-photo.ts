import { boxesOf, XMP_UUID } from '../lib/binary/bmff.js';
import type { Box } from '../lib/binary/bmff.js';
import { exactly, expectSignature, partOf } from '../lib/binary/bytes.js';
import type { Bytes } from '../lib/binary/bytes.js';
import { Tiff } from './directory.js';
import type { Directory } from './directory.js';
import type { ExifDirectories, Findings, Size } from './findings.js';
import { walkJpeg } from './jpeg.js';
import { walkTiff } from './tiff.js';

const Tag = {
  subfileType: 0x00fe,
  width: 0x0100,
  height: 0x0101,
  subDirectories: 0x014a,
  exifWidth: 0xa002,
  exifHeight: 0xa003,
  defaultCrop: 0xc620,
  panasonicPreview: 0x002e,
} as const;

const RW2_MAGIC = 0x55;
/** The top, left, bottom and right borders of the picture on a Panasonic sensor. */
const RW2_BORDERS = [4, 5, 6, 7];

const CANON_UUID = '85c0b687820f11e08111f4ce462b6a48';
const CANON_BOXES = new Map<string, keyof ExifDirectories>([
  ['CMT1', 'ifd0'],
  ['CMT2', 'exif'],
  ['CMT4', 'gps'],
]);

const RAF_FULL_SIZE = 0x100;
const RAF_CROPPED_SIZE = 0x111;

function sizeOf(width = 0, height = 0): Size | undefined {
  const isValid = width >= 1 && height >= 1 && Number.isFinite(width * height);
  return isValid ? { width: Math.round(width), height: Math.round(height) } : undefined;
}

function imageSize(image: Directory): Size | undefined {
  const [width, height] = image.numbers(Tag.defaultCrop);
  return sizeOf(width, height) ?? sizeOf(image.numbers(Tag.width)[0], image.numbers(Tag.height)[0]);
}

function exifSize(exif: Directory | undefined): Size | undefined {
  return exif && sizeOf(exif.numbers(Tag.exifWidth)[0], exif.numbers(Tag.exifHeight)[0]);
}

/** The first directory of a raw photo is mostly a preview, and the picture lies in one below it. */
function largestImage(ifd0: Directory): Size | undefined {
  const below = ifd0.numbers(Tag.subDirectories).map((offset) => ifd0.tiff.directory(offset));
  const full = [ifd0, ...below].filter((image) => !((image.numbers(Tag.subfileType)[0] ?? 0) & 1));
  const sizes = full.flatMap((image) => imageSize(image) ?? []);
  return sizes.sort((a, b) => b.width * b.height - a.width * a.height)[0];
}

/** TIFF, BigTIFF and the raw formats that are built on TIFF. */
export function walkTiffFile(bytes: Bytes, found: Findings): void {
  const { ifd0, exif } = walkTiff(bytes, found);
  if (ifd0.tiff.magic === RW2_MAGIC) {
    const preview = ifd0.part(Tag.panasonicPreview);
    if (preview) found.attempt('preview', () => walkJpeg(preview, found));
    // Panasonic gives some of TIFF's tags meanings of its own, so the preview's come first.
    found.exif.reverse();
    const [top = 0, left = 0, bottom = 0, right = 0] = RW2_BORDERS.map((t) => ifd0.numbers(t)[0]);
    found.size = sizeOf(right - left, bottom - top);
    return;
  }
  const isCr2 = bytes.read(8, 2).toString('latin1') === 'CR';
  // The first directory's size stays if those below it cannot be read.
  found.size = (isCr2 ? exifSize(exif) : undefined) ?? imageSize(ifd0);
  if (!isCr2) found.size = largestImage(ifd0) ?? exifSize(exif) ?? found.size;
}

function contentOfUuid(bytes: Bytes, box: Box, uuid: string): Bytes | undefined {
  const matches = box.type === 'uuid' && bytes.read(box.start, 16).toString('hex') === uuid;
  return matches ? partOf(bytes, box.start + 16, box.end - box.start - 16) : undefined;
}

/** Each of the EXIF directories is a TIFF structure of its own. */
function walkCanonBoxes(bytes: Bytes, found: Findings): void {
  const directories: ExifDirectories = {};
  found.exif.push(directories);
  for (const { type, start, end } of boxesOf(bytes)) {
    const name = CANON_BOXES.get(type);
    if (name) directories[name] = new Tiff(partOf(bytes, start, end - start)).directory();
  }
  found.size = exifSize(directories.exif) ?? (directories.ifd0 && imageSize(directories.ifd0));
}

export function walkCr3(bytes: Bytes, found: Findings): void {
  expectSignature(bytes, /^....ftyp/s, 'CR3');
  for (const box of boxesOf(bytes)) {
    const xmp = contentOfUuid(bytes, box, XMP_UUID);
    if (xmp) {
      found.spend(xmp.size);
      found.xmp.push(xmp.read(0, xmp.size));
    }
    if (box.type !== 'moov') continue;
    for (const child of boxesOf(bytes, box)) {
      const canon = contentOfUuid(bytes, child, CANON_UUID);
      if (canon) walkCanonBoxes(canon, found);
    }
  }
}

/** A Fujifilm raw keeps its metadata in a JPEG preview, and its size in records of its own. */
export function walkRaf(bytes: Bytes, found: Findings): void {
  expectSignature(bytes, /^FUJIFILM/, 'RAF');
  const header = exactly(bytes, 84, 16, 'the header');
  const preview = partOf(bytes, header.readUInt32BE(0), header.readUInt32BE(4));
  found.attempt('preview', () => walkJpeg(preview, found));
  found.size = undefined;
  const records = exactly(bytes, header.readUInt32BE(8), header.readUInt32BE(12), 'the size table');
  for (let at = 4; at + 8 <= records.length; at += 4 + records.readUInt16BE(at + 2)) {
    const tag = records.readUInt16BE(at);
    if (tag !== RAF_FULL_SIZE && tag !== RAF_CROPPED_SIZE) continue;
    found.size = sizeOf(records.readUInt16BE(at + 6), records.readUInt16BE(at + 4));
    if (tag === RAF_CROPPED_SIZE) return;
  }
}
