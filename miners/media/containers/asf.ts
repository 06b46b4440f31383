import { latin1, uint64LE } from '../../lib/binary/bytes.js';
import type { Bytes } from '../../lib/binary/bytes.js';
import { starsOf } from '../../lib/camera/values.js';
import { clockDate } from '../clock.js';
import type { Findings, Tags } from '../findings.js';
import { addNamed } from '../tags/named.js';
import { ASF_FIELDS } from '../tags/tables.js';

/** The first four bytes of each GUID, which tell them apart. */
const GUID = {
  fileProperties: 0x8cabdca1,
  streamProperties: 0xb7dc0791,
  description: 0x75b22633,
  extendedDescription: 0xd2d0a440,
  extension: 0x5fbf03b5,
  metadata: 0xc5f8cbea,
  library: 0x44231c94,
  audio: 0xf8699e40,
  video: 0xbc19efc0,
};

const OBJECT_HEADER = 24;
const DESCRIPTION_KEYS = ['Title', 'Author', 'Copyright', 'Description', 'Rating'];
const SECONDS_FROM_1601 = 11_644_473_600;
const BROADCAST = 1;

const textOf = (bytes: Buffer): string => bytes.toString('utf16le').replace(/\0.*/s, '');

function readFileProperties(body: Buffer, found: Findings): void {
  if (body.readUInt32LE(64) & BROADCAST) return;
  found.created = clockDate(uint64LE(body, 24) / 1e7 - SECONDS_FROM_1601);
  // The play time, in 100 ns, includes the preroll, in ms.
  found.stream.duration = uint64LE(body, 40) / 1e7 - uint64LE(body, 56) / 1000;
}

function readStreamProperties(body: Buffer, { stream }: Findings): void {
  if (body.readUInt32LE(0) === GUID.audio) {
    stream.audioCodec ??= `0x${body.readUInt16LE(54).toString(16)}`;
    stream.channels ??= body.readUInt16LE(56);
    stream.sampleRate ??= body.readUInt32LE(58);
  } else if (body.readUInt32LE(0) === GUID.video) {
    stream.width ??= body.readUInt32LE(54);
    stream.height ??= body.readUInt32LE(58);
    stream.videoCodec ??= latin1(body, 81);
  }
}

function readDescription(body: Buffer, tags: Tags): void {
  let at = 10;
  DESCRIPTION_KEYS.forEach((key, index) => {
    const text = textOf(body.subarray(at, (at += body.readUInt16LE(index * 2)))).trim();
    tags.add(key, text);
    // ffmpeg repeats these as attributes, which editors then leave stale.
    if (text && (key === 'Title' || key === 'Copyright')) tags.derive(key.toLowerCase(), text);
  });
}

/** Type 0 is text, 1 and 6 are binary, and the others are numbers. */
function addAttribute(tags: Tags, key: string, type: number, read: () => Buffer): void {
  if (type === 1 || type > 5) return;
  const bytes = read();
  const value = type === 0 ? textOf(bytes) : bytes.reduceRight((sum, byte) => sum * 256 + byte, 0);
  addNamed(tags, key, value);
  if (key === 'WM/SharedUserRating' && +value > 0) tags.derive('rating', starsOf(value)?.rating);
}

function readExtendedDescription(file: Bytes, start: number, end: number, tags: Tags): void {
  for (let at = start + 2; at + 6 <= end;) {
    const nameSize = file.read(at, 2).readUInt16LE(0);
    const head = file.read(at + 2, nameSize + 4);
    const size = head.readUInt16LE(nameSize + 2);
    const value = at + 6 + nameSize;
    const key = textOf(head.subarray(0, nameSize));
    addAttribute(tags, key, head.readUInt16LE(nameSize), () => file.read(value, size));
    at = value + size;
  }
}

function readMetadata(file: Bytes, start: number, end: number, tags: Tags): void {
  for (let at = start + 2; at + 12 <= end;) {
    const head = file.read(at, 12);
    const value = at + 12 + head.readUInt16LE(4);
    const size = head.readUInt32LE(8);
    const key = textOf(file.read(at + 12, head.readUInt16LE(4)));
    addAttribute(tags, key, head.readUInt16LE(6), () => file.read(value, size));
    at = value + size;
  }
}

/** Reads WMA, WMV and ASF. */
export function readAsf(file: Bytes, found: Findings, offset: number): void {
  const tags = found.tags(ASF_FIELDS);
  const headerEnd = offset + uint64LE(file.read(offset, OBJECT_HEADER), 16);
  if (headerEnd > file.size) found.truncated('ASF header');
  const last = Math.min(headerEnd, file.size);
  for (let at = offset + 30; at + OBJECT_HEADER <= last;) {
    const header = file.read(at, OBJECT_HEADER);
    const guid = header.readUInt32LE(0);
    const start = at + OBJECT_HEADER;
    const end = Math.min(at + uint64LE(header, 16), last);
    if (end < start) return found.report('damaged ASF header: an object has a wrong length');
    found.attempt('ASF header', () => {
      if (guid === GUID.fileProperties) readFileProperties(file.read(start, 80), found);
      else if (guid === GUID.streamProperties) readStreamProperties(file.read(start, 96), found);
      else if (guid === GUID.description) readDescription(file.read(start, end - start), tags);
      else if (guid === GUID.extendedDescription) readExtendedDescription(file, start, end, tags);
      else if (guid === GUID.metadata || guid === GUID.library)
        readMetadata(file, start, end, tags);
    });
    // The extension object holds more objects after 22 bytes of its own.
    at = guid === GUID.extension ? start + 22 : end;
  }
}
