import { boxAt, XMP_UUID } from '../../lib/binary/bmff.js';
import type { Box } from '../../lib/binary/bmff.js';
import { latin1 } from '../../lib/binary/bytes.js';
import type { Bytes } from '../../lib/binary/bytes.js';
import { clockDate } from '../clock.js';
import type { Findings, Tags } from '../findings.js';
import { MP4_FIELDS, readMeta, readUserData } from '../tags/mp4.js';
import { boxesIn, boxOf, contentOf, versionedNumber } from './mp4-boxes.js';
import { fragmentedSeconds } from './mp4-fragments.js';
import type { Timeline } from './mp4-fragments.js';

const SECONDS_FROM_1904 = 2_082_844_800;

/** What the movie header and a track's media header have in common. */
function clockOf(header: Buffer): { created: number; scale: number; ticks: number } {
  const ticks = versionedNumber(header, 16, 24);
  return {
    created: versionedNumber(header, 4),
    scale: header.readUInt32BE(header[0] === 1 ? 20 : 12),
    // All ones stand for an unknown duration.
    ticks: ticks === 0xffffffff || ticks > Number.MAX_SAFE_INTEGER ? 0 : ticks,
  };
}

/** `geometry` is the end of a track header: its matrix, width and height. */
function readVideo(entry: Buffer | undefined, geometry: Buffer, { stream }: Findings): void {
  stream.width = entry?.readUInt16BE(40) || geometry.readUInt16BE(36);
  stream.height = entry?.readUInt16BE(42) || geometry.readUInt16BE(40);
  stream.videoCodec = entry && latin1(entry, 12).trim();
  const angle = Math.atan2(geometry.readInt32BE(4), geometry.readInt32BE(0));
  stream.rotation = (Math.round((angle * 180) / Math.PI) + 360) % 360;
}

function readAudio(entry: Buffer, scale: number, { stream }: Findings): void {
  stream.audioCodec = latin1(entry, 12).trim();
  // Version 2 of a QuickTime sound description keeps placeholders in these fields.
  const isPlain = entry.readUInt16BE(24) < 2;
  stream.channels = isPlain ? entry.readUInt16BE(32) : entry.readUInt32BE(56);
  stream.sampleRate = (isPlain && scale <= 0xffff && entry.readUInt16BE(40)) || scale;
}

/** Reads a track's headers and first sample description. Its sample tables are stepped over. */
function readTrack(
  file: Bytes,
  boxes: Box[],
  timelines: Map<number, Timeline>,
  found: Findings,
): void {
  const media = boxesIn(file, boxOf(boxes, 'mdia'));
  const [headerBox, clockBox, handler] = [
    boxOf(boxes, 'tkhd'),
    boxOf(media, 'mdhd'),
    boxOf(media, 'hdlr'),
  ];
  if (!headerBox || !clockBox || !handler) return;
  const header = contentOf(file, headerBox, 96);
  const isWide = header[0] === 1;
  const { scale, ticks } = clockOf(contentOf(file, clockBox, 32));
  if (scale) timelines.set(header.readUInt32BE(isWide ? 20 : 12), { scale, listed: ticks });
  const tables = boxesIn(file, boxOf(boxesIn(file, boxOf(media, 'minf')), 'stbl'));
  const descriptions = boxOf(tables, 'stsd');
  const described = descriptions && contentOf(file, descriptions, 64);
  const entry = described && described.length >= 44 ? described : undefined;
  const kind = latin1(contentOf(file, handler, 12), 8);
  if (kind === 'soun' && entry && !found.stream.audioCodec) readAudio(entry, scale, found);
  if (kind === 'vide' && !found.stream.width)
    readVideo(entry, header.subarray(isWide ? 52 : 40), found);
}

function readTags(file: Bytes, boxes: Box[], tags: Tags, found: Findings): void {
  for (const box of boxes) {
    found.attempt('MP4 tags', () => {
      if (box.type === 'udta') readUserData(file, box, tags, found);
      else if (box.type === 'meta') readMeta(file, box, tags, found);
      else if (box.type === 'uuid' && contentOf(file, box, 16).toString('hex') === XMP_UUID) {
        found.xmp = contentOf(file, box).subarray(16);
      }
    });
  }
}

/** The ticks that a fragmented movie states for itself; it also gives each track its default. */
function readExtension(file: Bytes, extension: Box, timelines: Map<number, Timeline>): number {
  let ticks = 0;
  for (const box of boxesIn(file, extension)) {
    const body = contentOf(file, box, 24);
    if (box.type === 'mehd') ticks = versionedNumber(body, 4);
    const line = box.type === 'trex' ? timelines.get(body.readUInt32BE(4)) : undefined;
    if (line) line.sampleTicks = body.readUInt32BE(12);
  }
  return ticks;
}

function readMovie(file: Bytes, movie: Box, tags: Tags, found: Findings): void {
  const boxes = boxesIn(file, movie);
  const timelines = new Map<number, Timeline>();
  readTags(file, boxes, tags, found);
  for (const track of boxes.filter(({ type }) => type === 'trak')) {
    const parts = boxesIn(file, track);
    found.attempt('MP4 track', () => readTrack(file, parts, timelines, found));
    if (boxOf(parts, 'udta') ?? boxOf(parts, 'meta'))
      readTags(file, parts, found.tags(MP4_FIELDS), found);
  }
  const header = boxOf(boxes, 'mvhd');
  if (!header) {
    const isCompressed = boxOf(boxes, 'cmov') !== undefined;
    return found.report(
      isCompressed
        ? 'a compressed movie header is not read'
        : 'damaged MP4 file: it has no movie header',
    );
  }
  const { created, scale, ticks } = clockOf(contentOf(file, header, 32));
  // Some writers count from 1970.
  found.created = clockDate(created < SECONDS_FROM_1904 ? created : created - SECONDS_FROM_1904);
  const { stream } = found;
  const tracks = [...timelines.values()].map((line) => line.listed / line.scale);
  stream.duration = ticks && scale ? ticks / scale : Math.max(0, ...tracks);
  const extension = boxOf(boxes, 'mvex');
  if (!extension) return;
  const stated = readExtension(file, extension, timelines) / scale;
  const seconds = stated || fragmentedSeconds(file, movie.end, timelines, found.limits.block);
  stream.duration = Math.max(stream.duration, seconds);
}

/** Reads MP4, M4A, 3GP and QuickTime. */
export function readMp4(file: Bytes, found: Findings, offset: number): void {
  const tags = found.tags(MP4_FIELDS);
  const boxes: Box[] = [];
  let movie: Box | undefined;
  found.attempt('MP4 file', () => {
    for (let at = offset, box; (box = boxAt(file, at, file.size)); at = box.end) {
      // Fragments run into the thousands, and nothing but their index follows them.
      if (box.type === 'moof' && movie) break;
      if (box.type === 'moov') movie ??= box;
      if (box.end <= file.size) boxes.push(box);
      else if (box.type === 'moov' || box.type === 'mdat') found.truncated(`"${box.type}" box`);
    }
  });
  readTags(file, boxes, tags, found);
  if (movie) readMovie(file, movie, tags, found);
  else found.report('it has no "moov" box, as when a recording or download was not finished');
}
