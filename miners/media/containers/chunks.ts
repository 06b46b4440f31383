import { latin1 } from '../../lib/binary/bytes.js';
import type { Bytes } from '../../lib/binary/bytes.js';

export interface Chunk {
  id: string;
  /** Where its content starts. */
  start: number;
  /** As stated. A visitor that knows better may correct it. */
  size: number;
}

const CHUNK_ID = /^[ -~\xa9]{4}$/;

/** Visits the chunks of RIFF or IFF between two offsets, until one has no valid name. */
export function eachChunk(
  file: Bytes,
  range: { start: number; end: number; bigEndian?: boolean },
  visit: (chunk: Chunk) => void,
): void {
  const end = Math.min(range.end, file.size);
  for (let at = range.start; at + 8 <= end;) {
    const header = file.read(at, 8);
    const id = latin1(header);
    if (!CHUNK_ID.test(id)) return;
    const size = range.bigEndian ? header.readUInt32BE(4) : header.readUInt32LE(4);
    const chunk = { id, start: at + 8, size };
    visit(chunk);
    at = chunk.start + chunk.size;
    // An odd chunk is followed by a padding byte, which some writers forget.
    if (chunk.size % 2 === 1 && !isUnpadded(file, at)) at++;
  }
}

function isUnpadded(file: Bytes, at: number): boolean {
  const next = latin1(file.read(at, 5), 0, 5);
  return /^\w[\w ]{3}/.test(next) && !/^.(?:LIST|data|id3 |ID3 |I[A-Z]{3})/.test(next);
}
