import { latin1, terminatedText, uint64LE } from '../../lib/binary/bytes.js';
import type { Bytes } from '../../lib/binary/bytes.js';
import type { Findings } from '../findings.js';
import { readId3v2 } from '../tags/id3v2.js';
import { RIFF_FIELDS } from '../tags/tables.js';
import { eachChunk } from './chunks.js';
import type { Chunk } from './chunks.js';

const WAVE_CODECS: Record<number, string> = { 1: 'PCM', 3: 'PCM', 0xfffe: 'PCM', 0x55: 'MP3' };
const LISTS = ['hdrl', 'strl', 'odml'];
const UNKNOWN_SIZE = 0xffffffff;

/** What the chunks of one file have said so far. */
interface Riff {
  file: Bytes;
  found: Findings;
  texts: [key: string, text: Buffer | string][];
  /** Of the AVI stream being described: `vids` or `auds`. */
  kind?: string;
  byteRate?: number;
  samples?: number;
  dataSize?: number;
  frameSeconds?: number;
}

function readSound(riff: Riff, format: Buffer): void {
  const { stream } = riff.found;
  const codec = format.readUInt16LE(0);
  stream.audioCodec ??= WAVE_CODECS[codec] ?? `0x${codec.toString(16)}`;
  stream.channels ??= format.readUInt16LE(2);
  stream.sampleRate ??= format.readUInt32LE(4);
  riff.byteRate = format.readUInt32LE(8);
}

/** The chunks whose first bytes say all that is needed. */
const HEADERS = new Map<string, (riff: Riff, body: Buffer) => void>(
  Object.entries({
    'fmt ': readSound,
    fact(riff: Riff, body: Buffer) {
      if (body.length >= 4) riff.samples = body.readUInt32LE(0);
    },
    ds64(riff: Riff, body: Buffer) {
      riff.dataSize = uint64LE(body, 8);
    },
    bext({ texts }: Riff, body: Buffer) {
      const text = (from: number, to: number): string => terminatedText(body.subarray(from, to));
      texts.push(['bext:description', text(0, 256)], ['bext:originator', text(256, 288)]);
      texts.push(['bext:origination', `${text(320, 330)} ${text(330, 338).replace(/\D/g, ':')}`]);
    },
    IDIT({ texts }: Riff, body: Buffer) {
      // Casio writes "2001/ 1/27 13:42".
      texts.push(['IDIT', terminatedText(body).replace(/\/ (?=\d[/ ])/g, '/')]);
    },
    avih({ found: { stream } }: Riff, body: Buffer) {
      stream.duration = (body.readUInt32LE(0) * body.readUInt32LE(16)) / 1e6;
      stream.width = body.readUInt32LE(32);
      stream.height = body.readUInt32LE(36);
    },
    strh(riff: Riff, body: Buffer) {
      riff.kind = latin1(body);
      const unit = body.readUInt32LE(20) / body.readUInt32LE(24);
      const seconds = unit * body.readUInt32LE(32);
      if (riff.kind !== 'vids' || riff.frameSeconds || !(seconds > 0 && seconds < Infinity)) return;
      riff.frameSeconds = unit;
      riff.found.stream.duration = seconds;
    },
    strf(riff: Riff, body: Buffer) {
      const { stream } = riff.found;
      if (riff.kind === 'auds') readSound(riff, body);
      if (riff.kind !== 'vids') return;
      stream.width ||= body.readInt32LE(4);
      stream.height ||= Math.abs(body.readInt32LE(8));
      stream.videoCodec ??= terminatedText(body.subarray(16, 20));
    },
    // Past its first gigabyte an AVI goes on in further RIFF lists, which only this header counts.
    dmlh({ found: { stream }, frameSeconds = 0 }: Riff, body: Buffer) {
      stream.duration = Math.max(stream.duration ?? 0, body.readUInt32LE(0) * frameSeconds);
    },
  }),
);

function readData(riff: Riff, chunk: Chunk): void {
  const left = riff.file.size - chunk.start;
  // RF64 states the size elsewhere, and a recorder that cannot seek never states it.
  if (chunk.size === UNKNOWN_SIZE) chunk.size = riff.dataSize || left;
  riff.dataSize = Math.min(chunk.size, left);
}

function readList(riff: Riff, { start, size }: Chunk, depth: number): void {
  const { file } = riff;
  const type = latin1(file.read(start, 4));
  const range = { start: start + 4, end: start + size };
  if (type === 'INFO') {
    eachChunk(file, range, (item) => {
      const text = file.read(item.start, Math.min(item.size, range.end - item.start));
      riff.texts.push([item.id, text]);
    });
  } else if (LISTS.includes(type) && depth < 3) {
    eachChunk(file, range, (chunk) => readChunk(riff, chunk, depth + 1));
  }
}

function readChunk(riff: Riff, chunk: Chunk, depth: number): void {
  const { file, found } = riff;
  const { id, start } = chunk;
  if (id === 'data') readData(riff, chunk);
  else if (id === 'LIST') readList(riff, chunk, depth);
  else if (id === 'id3 ' || id === 'ID3 ') readId3v2(file, start, found);
  else if (id === '_PMX') found.xmp = file.read(start, chunk.size);
  else HEADERS.get(id)?.(riff, file.read(start, Math.min(chunk.size, 512)));
}

/** Reads WAV, RF64 and AVI. */
export function readRiff(file: Bytes, found: Findings, start: number): void {
  const riff: Riff = { file, found, texts: [] };
  const { stream } = found;
  const part = `${stream.container} file`;
  const statedEnd = start + 8 + file.read(start + 4, 4).readUInt32LE(0);
  // Taggers append chunks without mending the stated size, so the walk goes past it.
  found.attempt(part, () =>
    eachChunk(file, { start: start + 12, end: file.size }, (chunk) => {
      found.attempt(part, () => readChunk(riff, chunk, 0));
      const isCut = chunk.start + chunk.size > file.size && chunk.size !== UNKNOWN_SIZE;
      if (isCut && chunk.start < statedEnd) found.truncated(`"${chunk.id}" chunk`);
    }),
  );
  if (riff.dataSize !== undefined) {
    const isCounted = stream.audioCodec !== 'PCM' && riff.samples && riff.samples !== UNKNOWN_SIZE;
    stream.duration = isCounted
      ? (riff.samples ?? 0) / (stream.sampleRate ?? 0)
      : riff.dataSize / (riff.byteRate ?? 0);
  }
  if (!stream.audioCodec && !stream.width) found.report(`damaged ${part}: it has no stream header`);
  found.addLegacy(found.tags(RIFF_FIELDS), riff.texts);
}
