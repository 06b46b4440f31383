import { latin1 } from '../../lib/binary/bytes.js';
import type { Bytes } from '../../lib/binary/bytes.js';
import type { Findings } from '../findings.js';

/** Kilobits a second at the indexes 1 to 14, for layers 1 to 3. */
const MPEG1_BITRATES = [
  [32, 64, 96, 128, 160, 192, 224, 256, 288, 320, 352, 384, 416, 448],
  [32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384],
  [32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320],
];
const MPEG2_BITRATES = [
  [32, 48, 56, 64, 80, 96, 112, 128, 144, 160, 176, 192, 224, 256],
  [8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160],
];
const MPEG1_RATES = [44_100, 48_000, 32_000];
const ADTS_RATES = [
  96_000, 88_200, 64_000, 48_000, 44_100, 32_000, 24_000, 22_050, 16_000, 12_000, 11_025, 8000,
  7350,
];
const CODECS = ['AAC', 'MP1', 'MP2', 'MP3'];

const WINDOW = 16_384;
/** How far the first frame may lie behind padding or junk. */
const SEARCH = 2 ** 20;
/** The eighths of a stream without a frame count from which its bitrate is estimated. */
const EIGHTHS = [0, 4, 2, 6, 1, 5, 3, 7];

interface Frame {
  /** 0 stands for AAC in ADTS frames. */
  layer: number;
  length: number;
  samples: number;
  sampleRate: number;
  channels: number;
  /** Bits a second. */
  bitrate: number;
}

function adtsFrame(bytes: Buffer, at: number, header: number): Frame | undefined {
  const sampleRate = ADTS_RATES[(header >> 10) & 15];
  const length = (bytes.readUIntBE(at + 3, 3) >> 5) & 0x1fff;
  if (!sampleRate || length < 7 || !(header & 0x100000)) return undefined;
  const samples = 1024 * ((bytes.readUInt8(at + 6) & 3) + 1);
  const bitrate = (length * 8 * sampleRate) / samples;
  return { layer: 0, length, samples, sampleRate, channels: (header >> 6) & 7, bitrate };
}

function frameAt(bytes: Buffer, at: number): Frame | undefined {
  if (at + 7 > bytes.length) return undefined;
  const header = bytes.readInt32BE(at);
  if (header >>> 21 !== 0x7ff) return undefined;
  const layer = (4 - ((header >> 17) & 3)) & 3;
  if (layer === 0) return adtsFrame(bytes, at, header);
  // 3 is MPEG-1, 2 is MPEG-2 and 0 is MPEG-2.5.
  const version = (header >> 19) & 3;
  const bitrates = version === 3 ? MPEG1_BITRATES[layer - 1] : MPEG2_BITRATES[layer >> 1];
  const kilobits = bitrates?.[((header >> 12) & 15) - 1];
  const fullRate = MPEG1_RATES[(header >> 10) & 3];
  if (!kilobits || !fullRate || version === 1) return undefined;
  const sampleRate = fullRate >> Math.min(3 - version, 2);
  const samples = layer === 1 ? 384 : layer === 3 && version !== 3 ? 576 : 1152;
  const slot = layer === 1 ? 4 : 1;
  const slots = Math.floor((samples * kilobits * 125) / sampleRate / slot) + ((header >> 9) & 1);
  const channels = ((header >> 6) & 3) === 3 ? 1 : 2;
  return { layer, length: slots * slot, samples, sampleRate, channels, bitrate: kilobits * 1000 };
}

/** The number of frames, if this first one is a Xing, Info or VBRI header that states it. */
function statedFrames(bytes: Buffer, at: number, frame: Frame): number {
  if (frame.layer !== 3 || at + 54 > bytes.length) return 0;
  const sideInfo = frame.samples === 1152 ? 2 + 15 * frame.channels : 1 + 8 * frame.channels;
  const xing = at + 4 + sideInfo;
  const mark = latin1(bytes, xing);
  if (mark === 'Xing' || mark === 'Info') {
    return bytes.readUInt32BE(xing + 4) & 1 ? bytes.readUInt32BE(xing + 8) : 0;
  }
  return latin1(bytes, at + 36) === 'VBRI' ? bytes.readUInt32BE(at + 50) : 0;
}

/** Any two bytes can look like a header, so two more frames of the same kind must follow. */
function startsStream(bytes: Buffer, start: number): boolean {
  const first = frameAt(bytes, start);
  if (!first) return false;
  if (statedFrames(bytes, start, first)) return true;
  for (let count = 1, at = start + first.length; count < 3; count++) {
    if (at + 7 > bytes.length) return count > 1 || start === 0;
    const next = frameAt(bytes, at);
    if (next?.layer !== first.layer || next.sampleRate !== first.sampleRate) return false;
    at += next.length;
  }
  return true;
}

function findStream(bytes: Buffer): number {
  let at = bytes.indexOf(0xff);
  while (at >= 0 && !startsStream(bytes, at)) at = bytes.indexOf(0xff, at + 1);
  return at;
}

/** The length of a stream from the mean bitrate of frames at evenly spread places. */
function estimateSeconds(file: Bytes, start: number, end: number): number {
  const step = Math.max(WINDOW, Math.ceil((end - start) / EIGHTHS.length));
  const bitrates = new Set<number>();
  let bits = 0;
  let windows = 0;
  let seconds = 0;
  for (const eighth of EIGHTHS) {
    const offset = start + eighth * step;
    if (offset >= end) continue;
    const bytes = file.read(offset, Math.min(WINDOW, end - offset));
    let at = findStream(bytes);
    for (let frame; at >= 0 && (frame = frameAt(bytes, at)); at += frame.length) {
      const length = frame.samples / frame.sampleRate;
      seconds += length;
      bits += frame.bitrate * length;
      bitrates.add(frame.bitrate);
    }
    // One bitrate in two places is a constant one.
    if (++windows === 2 && bitrates.size === 1) break;
  }
  return ((end - start) * 8 * seconds) / bits;
}

/** Reads MP1, MP2, MP3 or ADTS frames between two offsets. Gives false if there are none. */
export function readMpegAudio(file: Bytes, start: number, end: number, found: Findings): boolean {
  for (let offset = start; offset < Math.min(end, start + SEARCH); offset += WINDOW / 2) {
    const bytes = file.read(offset, Math.min(WINDOW, end - offset));
    const at = findStream(bytes);
    const frame = at < 0 ? undefined : frameAt(bytes, at);
    if (!frame) continue;
    const { stream } = found;
    const frames = statedFrames(bytes, at, frame);
    stream.container = frame.layer ? 'MPEG' : 'ADTS';
    stream.audioCodec = CODECS[frame.layer];
    stream.sampleRate = frame.sampleRate;
    stream.channels = frame.channels;
    stream.duration = frames
      ? (frames * frame.samples) / frame.sampleRate
      : estimateSeconds(file, offset + at, end);
    return true;
  }
  return false;
}
