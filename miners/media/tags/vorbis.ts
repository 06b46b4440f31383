import { decodeUtf8OrLegacy } from '../../../src/text/decode.js';
import type { Bytes } from '../../lib/binary/bytes.js';
import type { Findings } from '../findings.js';
import { addNamed, isBulky, NAMED_FIELDS } from './named.js';

/** Enough of a comment to see its key, and nearly always its value. */
const PEEK = 256;

/** Reads a Vorbis comment, the tag of FLAC and of every codec in Ogg. */
export function readVorbisComment(bytes: Bytes, start: number, end: number, found: Findings): void {
  const tags = found.tags(NAMED_FIELDS);
  found.attempt('Vorbis comment', () => {
    let at = start + 4 + bytes.read(start, 4).readUInt32LE(0);
    const count = bytes.read(at, 4).readUInt32LE(0);
    at += 4;
    for (let index = 0; index < count; index++) {
      const entry = bytes.read(at, PEEK);
      const size = 4 + entry.readUInt32LE(0);
      if (at + size > end) return found.report('damaged Vorbis comment: it runs past its end');
      const equals = entry.indexOf(0x3d, 4);
      const key = equals > 0 && equals < size ? decodeUtf8OrLegacy(entry.subarray(4, equals)) : '';
      if (key && !isBulky(key)) {
        const whole = size <= PEEK ? entry : bytes.read(at, size);
        addNamed(tags, key, decodeUtf8OrLegacy(whole.subarray(equals + 1, size)));
      }
      at += size;
    }
  });
}
