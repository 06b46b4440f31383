import { latin1, uint64LE } from '../../lib/binary/bytes.js';
import type { Bytes } from '../../lib/binary/bytes.js';
import type { Findings } from '../findings.js';
import { readVorbisComment } from '../tags/vorbis.js';
import { streamInfoOf } from './flac.js';

const PAGE_HEADER = 27;
const BEGINS_STREAM = 2;
/** How much of the end is searched for the last page; a page holds up to 64 KB. */
const TAILS = [8192, 2 ** 17, 2 ** 20];

interface Codec {
  /** What the second packet holds before its Vorbis comment. */
  commentAt: number;
  stream: Findings['stream'];
  /** The time of a granule position. */
  seconds(granule: number): number;
  /** Bits a second, where the header states them. */
  bitrate?: number;
}

function sound(audioCodec: string, commentAt: number, sampleRate: number, channels: number): Codec {
  const stream = { audioCodec, sampleRate, channels };
  return { commentAt, stream, seconds: (granule) => granule / sampleRate };
}

function theora(id: Buffer): Codec {
  // A granule position is the number of the last key frame, shifted, plus the frames since.
  const unit = 2 ** ((id.readUInt16BE(40) >> 5) & 31);
  const frameRate = id.readUInt32BE(22) / id.readUInt32BE(26);
  return {
    commentAt: 7,
    stream: { videoCodec: 'Theora', width: id.readUIntBE(14, 3), height: id.readUIntBE(17, 3) },
    seconds: (granule) => (Math.floor(granule / unit) + (granule % unit)) / frameRate,
  };
}

/** By the start of a stream's first packet. */
const CODECS = Object.entries<(id: Buffer) => Codec>({
  '\x01vorbis': (id) => ({
    ...sound('Vorbis', 7, id.readUInt32LE(12), id.readUInt8(11)),
    bitrate: id.readInt32LE(20),
  }),
  OpusHead: (id) => {
    const preSkip = id.readUInt16LE(10);
    const seconds = (granule: number): number => (granule - preSkip) / 48_000;
    return { ...sound('Opus', 8, 48_000, id.readUInt8(9)), seconds };
  },
  'Speex   ': (id) => sound('Speex', 0, id.readUInt32LE(36), id.readUInt32LE(48)),
  '\x7fFLAC': (id) => {
    const { sampleRate, channels } = streamInfoOf(id.subarray(17));
    return sound('FLAC', 4, sampleRate, channels);
  },
  '\x80theora': theora,
});

interface Page {
  serial: number;
  isFirst: boolean;
  start: number;
  end: number;
  /** The length of its first packet, if that ends on this page. */
  packet: number | undefined;
}

function pageAt(file: Bytes, at: number): Page | undefined {
  const header = file.read(at, PAGE_HEADER + 255);
  if (header.length < PAGE_HEADER || latin1(header) !== 'OggS') return undefined;
  const headerSize = PAGE_HEADER + header.readUInt8(26);
  let length = 0;
  let packet: number | undefined;
  for (let index = PAGE_HEADER; index < headerSize; index++) {
    const lace = header[index] ?? 0;
    length += lace;
    if (lace < 255) packet ??= length;
  }
  const isFirst = (header.readUInt8(5) & BEGINS_STREAM) !== 0;
  const start = at + headerSize;
  return { serial: header.readUInt32LE(14), isFirst, start, end: start + length, packet };
}

/** A stream's next packet. Its pages are only located, so a cover in it is never read. */
function packetAt(file: Bytes, at: number, serial: number): Bytes {
  const parts: { from: number; to: number; shift: number }[] = [];
  let size = 0;
  for (let page = pageAt(file, at); page; page = pageAt(file, page.end)) {
    if (page.serial !== serial) continue;
    const length = Math.min(page.packet ?? page.end - page.start, file.size - page.start);
    parts.push({ from: size, to: size + length, shift: page.start - size });
    size += length;
    if (page.packet !== undefined) break;
  }
  function read(offset: number, length: number): Buffer {
    const pieces = [];
    for (const { from, to, shift } of parts) {
      if (from >= offset + length) break;
      const start = Math.max(from, offset);
      if (start < to) pieces.push(file.read(start + shift, Math.min(to, offset + length) - start));
    }
    return (pieces.length === 1 && pieces[0]) || Buffer.concat(pieces);
  }
  return { size, read };
}

function lastGranule(file: Bytes, serial: number): number | undefined {
  for (const length of TAILS) {
    const tail = file.read(Math.max(0, file.size - length), length);
    for (let at = tail.length - PAGE_HEADER; at >= 0; at--) {
      at = tail.lastIndexOf('OggS\0', at, 'latin1');
      // A page on which no packet ends has the position -1.
      if (at >= 0 && tail.readUInt32LE(at + 14) === serial && tail.readInt32LE(at + 10) >= 0) {
        return uint64LE(tail, at + 6);
      }
    }
    if (length >= file.size) break;
  }
  return undefined;
}

export function readOgg(file: Bytes, found: Findings, start: number): void {
  const { stream } = found;
  let streams = 0;
  let page = pageAt(file, start);
  for (let count = 0; page?.isFirst && count < 16; page = pageAt(file, page.end), count++) {
    const id = file.read(page.start, 80);
    const magic = latin1(id, 0, 8);
    const codec = CODECS.find(([prefix]) => magic.startsWith(prefix))?.[1](id);
    if (!codec) continue;
    Object.assign(stream, { ...codec.stream, ...stream });
    const granule = lastGranule(file, page.serial);
    // In a chain of streams the first has no page near the end.
    const estimate = stream.width ? NaN : (file.size * 8) / (codec.bitrate ?? 0);
    const seconds = granule === undefined ? estimate : codec.seconds(granule);
    if (seconds < Infinity) stream.duration = Math.max(stream.duration ?? 0, seconds);
    const comment = packetAt(file, page.end, page.serial);
    if (comment.size > 0) readVorbisComment(comment, codec.commentAt, comment.size, found);
    else found.truncated('Ogg headers');
    streams++;
  }
  if (streams === 0) found.report('the Ogg file starts with no stream of a known codec');
}
