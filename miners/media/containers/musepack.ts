import { latin1 } from '../../lib/binary/bytes.js';
import type { Bytes } from '../../lib/binary/bytes.js';
import type { Findings } from '../findings.js';

const RATES = [44_100, 48_000, 37_800, 32_000];
const FRAME_SAMPLES = 1152;

/** Version 8 starts with a stream header packet, whose numbers take seven bits a byte. */
function readVersion8(header: Buffer, { stream }: Findings): void {
  let at = 6;
  function next(): number {
    let number = 0;
    for (let byte = 0x80; byte & 0x80; number = number * 128 + (byte & 0x7f)) {
      byte = header.readUInt8(at++);
    }
    return number;
  }
  // The packet's size, then a checksum and a version.
  next();
  at += 5;
  const samples = next();
  const silence = next();
  stream.sampleRate = RATES[header.readUInt8(at) >> 5];
  stream.channels = (header.readUInt8(at + 1) >> 4) + 1;
  stream.duration = (samples - silence) / (stream.sampleRate ?? 0);
}

export function readMusepack(file: Bytes, found: Findings, start: number): void {
  const header = file.read(start, 64);
  if (latin1(header, 0, 6) === 'MPCKSH') return readVersion8(header, found);
  if (latin1(header) === 'MPCK') return found.report('damaged Musepack file: no stream header');
  const { stream } = found;
  stream.sampleRate = RATES[header.readUInt8(10) & 3];
  stream.channels = 2;
  stream.duration = (header.readUInt32LE(4) * FRAME_SAMPLES) / (stream.sampleRate ?? 0);
}
