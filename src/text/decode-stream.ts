import { decodeLegacy } from './legacy.js';
import type { EncodingSource } from './legacy.js';

/** Decodes a text file of any length, piece by piece. */
export async function* decodeStream(
  chunks: AsyncIterable<Buffer>,
  source: EncodingSource,
): AsyncGenerator<string> {
  let rest: Buffer = Buffer.alloc(0);
  for await (const chunk of chunks) {
    const bytes = Buffer.concat([rest, chunk]);
    const end = bytes.lastIndexOf(0x0a) + 1 || bytes.length;
    rest = bytes.subarray(end);
    yield decodeLegacy(bytes.subarray(0, end), source).text;
  }
  yield decodeLegacy(rest, source).text;
}
