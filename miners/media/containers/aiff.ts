import { latin1, uint64BE } from '../../lib/binary/bytes.js';
import type { Bytes } from '../../lib/binary/bytes.js';
import type { Findings } from '../findings.js';
import { readId3v2 } from '../tags/id3v2.js';
import { AIFF_FIELDS } from '../tags/tables.js';
import { eachChunk } from './chunks.js';

const TEXTS = ['NAME', 'AUTH', '(c) ', 'ANNO'];

function readCommon(common: Buffer, { stream }: Findings): void {
  // The sample rate is an 80-bit floating-point number.
  const sampleRate = uint64BE(common, 10) * 2 ** (common.readUInt16BE(8) - 16_383 - 63);
  const codec = latin1(common, 18).trim() || 'NONE';
  stream.audioCodec = codec === 'NONE' ? 'PCM' : codec;
  stream.channels = common.readUInt16BE(0);
  stream.sampleRate = sampleRate;
  // IMA ADPCM counts packets of 64 samples.
  stream.duration = (common.readUInt32BE(2) * (codec === 'ima4' ? 64 : 1)) / sampleRate;
}

export function readAiff(file: Bytes, found: Findings, offset: number): void {
  const texts: [string, Buffer][] = [];
  found.attempt('AIFF file', () =>
    eachChunk(file, { start: offset + 12, end: file.size, bigEndian: true }, (chunk) => {
      const { id, start, size } = chunk;
      if (start + size > file.size) found.truncated(`"${id}" chunk`);
      if (id === 'COMM') readCommon(file.read(start, Math.min(size, 22)), found);
      else if (id.toUpperCase() === 'ID3 ') readId3v2(file, start, found);
      else if (TEXTS.includes(id)) texts.push([id.trim(), file.read(start, size)]);
    }),
  );
  if (!found.stream.audioCodec) found.report('damaged AIFF file: it has no COMM chunk');
  found.addLegacy(found.tags(AIFF_FIELDS), texts);
}
