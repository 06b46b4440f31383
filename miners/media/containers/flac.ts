import type { Bytes } from '../../lib/binary/bytes.js';
import type { Findings } from '../findings.js';
import { readVorbisComment } from '../tags/vorbis.js';

const STREAM_INFO = 0;
const COMMENT = 4;
const LAST = 0x80;

/** The sound that a STREAMINFO block describes. */
export function streamInfoOf(info: Buffer): {
  sampleRate: number;
  channels: number;
  samples: number;
} {
  return {
    sampleRate: info.readUIntBE(10, 3) >> 4,
    channels: ((info.readUInt8(12) >> 1) & 7) + 1,
    samples: info.readUIntBE(13, 5) % 2 ** 36,
  };
}

export function readFlac(file: Bytes, found: Findings, start: number): void {
  for (let at = start + 4, flags = 0; !(flags & LAST);) {
    const header = file.read(at, 4);
    if (header.length < 4) return found.truncated('FLAC metadata');
    flags = header.readUInt8(0);
    const body = at + 4;
    at = body + header.readUIntBE(1, 3);
    if ((flags & ~LAST) === STREAM_INFO) {
      if (body !== start + 8) return found.report('damaged FLAC file: a block has a wrong length');
      const { samples, ...sound } = streamInfoOf(file.read(body, 18));
      Object.assign(found.stream, sound, { audioCodec: 'FLAC' });
      found.stream.duration = samples / sound.sampleRate;
    } else if ((flags & ~LAST) === COMMENT) {
      // Some taggers state too short a block, so the comment's own lengths count.
      readVorbisComment(file, body, file.size, found);
    }
    if (at > file.size) return found.truncated('FLAC metadata');
  }
}
