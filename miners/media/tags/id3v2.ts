import { MetamineError } from '../../../src/model/errors.js';
import { COMMON_FIELDS } from '../../../src/model/fields.js';
import { fittingValue } from '../../../src/model/values.js';
import { inMemory, latin1 } from '../../lib/binary/bytes.js';
import type { Bytes } from '../../lib/binary/bytes.js';
import type { Findings } from '../findings.js';
import { addFrame, ID3_FIELDS, isWantedFrame, narrowTextOf, splitDateOf } from './id3-frames.js';

const HEADER = 10;
const UNSYNCHRONISED = 0x80;
const EXTENDED = 0x40;
const HAS_FOOTER = 0x10;

/** Some taggers pad ID3v2.2 names to put them into later tags. */
const FRAME_ID = /^[A-Z][A-Z0-9]{2}[A-Z0-9 \0]?$/;

/** The bits of a frame's second flag byte. */
const FLAGS_V3 = { compressed: 0x80, encrypted: 0x40, grouped: 0x20, sized: 0x80, unsynced: 0 };
const FLAGS_V4 = { compressed: 0x08, encrypted: 0x04, grouped: 0x40, sized: 0x01, unsynced: 0x02 };

/** The frames of a tag. */
interface Frames {
  bytes: Bytes;
  end: number;
  version: number;
  /** Whether every frame is unsynchronised by itself. */
  unsynced: boolean;
}

/** Four bytes of seven bits each. */
function syncsafe(bytes: Buffer, offset: number): number {
  const n = bytes.readUInt32BE(offset);
  return (n & 0x7f) | ((n >> 1) & 0x3f80) | ((n >> 2) & 0x1fc000) | ((n >> 3) & 0xfe00000);
}

/** The length of the tag that a header or footer belongs to; 0 if it is none. */
export function id3Length(header: Buffer, magic = 'ID3'): number {
  if (header.length < HEADER || latin1(header, 0, 3) !== magic) return 0;
  const hasFooter = header[3] === 4 && header.readUInt8(5) & HAS_FOOTER;
  return HEADER + syncsafe(header, 6) + (hasFooter ? HEADER : 0);
}

function resynchronise(bytes: Buffer): Buffer {
  return Buffer.from(bytes.toString('latin1').replaceAll('\xff\0', '\xff'), 'latin1');
}

function isBoundary({ bytes, end }: Frames, at: number): boolean {
  if (at >= end) return at === end;
  const next = bytes.read(at, Math.min(HEADER, end - at));
  return FRAME_ID.test(latin1(next)) || next.every((byte) => byte === 0);
}

function frameSize(frames: Frames, header: Buffer, at: number): number {
  if (frames.version === 2) return header.readUIntBE(3, 3);
  const plain = header.readUInt32BE(4);
  if (frames.version === 3 || plain < 0x80 || plain & 0x80808080) return plain;
  // iTunes wrote plain sizes into ID3v2.4 tags.
  const proper = syncsafe(header, 4);
  const isPlain =
    !isBoundary(frames, at + HEADER + proper) && isBoundary(frames, at + HEADER + plain);
  return isPlain ? plain : proper;
}

function inflate(body: Buffer, limit: number): Buffer {
  // Hardly any tag is compressed, so zlib is not loaded with this module.
  const { inflateSync } = process.getBuiltinModule('node:zlib');
  try {
    return inflateSync(body, { maxOutputLength: limit });
  } catch (error) {
    throw error instanceof RangeError
      ? new MetamineError('LIMIT', `an ID3v2 frame expands to over ${limit} bytes (limits.value)`)
      : new MetamineError('BAD_INPUT', 'damaged ID3v2 tag: a frame cannot be decompressed');
  }
}

function unpack(frames: Frames, stored: Buffer, flags: number, limit: number): Buffer | undefined {
  const bits = frames.version === 4 ? FLAGS_V4 : FLAGS_V3;
  if (flags & bits.encrypted) return undefined;
  const whole = frames.unsynced || flags & bits.unsynced ? resynchronise(stored) : stored;
  const body = whole.subarray((flags & bits.grouped ? 1 : 0) + (flags & bits.sized ? 4 : 0));
  return flags & bits.compressed ? inflate(body, limit) : body;
}

type Frame = [id: string, body: Buffer];

function readFrames(frames: Frames, start: number, into: Frame[], found: Findings): void {
  const { bytes, end, version } = frames;
  const headerSize = version === 2 ? 6 : HEADER;
  for (let at = start; at + headerSize <= end;) {
    const header = bytes.read(at, headerSize);
    const name = latin1(header, 0, version === 2 ? 3 : 4);
    if (header[0] === 0) return;
    const size = frameSize(frames, header, at);
    const bodyStart = at + headerSize;
    at = bodyStart + size;
    if (!FRAME_ID.test(name)) continue;
    if (at > end) return found.report(`damaged ID3v2 tag: frame ${name} runs past its end`);
    const id = name.charCodeAt(3) <= 0x20 ? name.slice(0, 3) : name;
    if (size === 0 || !isWantedFrame(id)) continue;
    found.attempt('ID3v2 tag', () => {
      const body = unpack(frames, bytes.read(bodyStart, size), header[9] ?? 0, found.limits.value);
      if (body) into.push([id, body]);
    });
  }
}

/** Reads the tag at `offset`, if there is one. Pictures are stepped over, not read. */
export function readId3v2(file: Bytes, offset: number, found: Findings): void {
  const header = file.read(offset, HEADER);
  if (!id3Length(header)) return;
  const version = header.readUInt8(3);
  const flags = header.readUInt8(5);
  if (version < 2 || version > 4) return found.report(`ID3v2.${version} is not a known version`);
  const tags = found.tags(ID3_FIELDS);
  const wanted: Frame[] = [];
  found.attempt('ID3v2 tag', () => {
    let at = offset + HEADER;
    const end = at + syncsafe(header, 6);
    if (end > file.size) found.truncated('ID3v2 tag');
    const unsynced = (flags & UNSYNCHRONISED) !== 0;
    let frames = { bytes: file, end: Math.min(end, file.size), version, unsynced };
    if (unsynced && version < 4) {
      const bytes = inMemory(resynchronise(file.read(at, end - at)));
      frames = { bytes, end: bytes.size, version, unsynced: false };
      at = 0;
    }
    if (flags & EXTENDED && version > 2) {
      const size = frames.bytes.read(at, 4);
      // Some taggers set the flag and write no extended header.
      if (size[0] === 0) at += version === 4 ? syncsafe(size, 0) : size.readUInt32BE(0) + 4;
    }
    readFrames(frames, at, wanted, found);
  });
  const decode = found.legacy.decoderFor(() => wanted.flatMap((frame) => narrowTextOf(...frame)));
  for (const [id, body] of wanted)
    found.attempt('ID3v2 tag', () => addFrame(tags, id, body, version, decode));
  const date = splitDateOf(tags);
  if (date) tags.derive('date', fittingValue('date', date, COMMON_FIELDS));
}
