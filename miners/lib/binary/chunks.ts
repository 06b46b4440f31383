/** Files as streams of bytes. */
import type { MinedFile } from '../../../src/model/miner.js';

/** As much as `MinedFile.head` holds. */
export const HEAD_SIZE = 65_536;

// eslint-disable-next-line @typescript-eslint/require-await -- its readers take members too, which do wait
export async function* chunksOf(
  file: Pick<MinedFile, 'read' | 'size'>,
  start = 0,
  end = file.size,
): AsyncGenerator<Buffer> {
  for (let at = start; at < end; at += HEAD_SIZE) {
    const chunk = file.read(at, Math.min(HEAD_SIZE, end - at));
    if (chunk.length === 0) return;
    yield chunk;
  }
}

export interface Peeked {
  head: Buffer;
  /** Whether the head is all that there is. */
  isWhole: boolean;
  /** All of the stream, the head included. A fault met while peeking is thrown after the head. */
  chunks: AsyncIterable<Buffer>;
}

/** Reads the start of a stream without using it up. The caller still has to close `source`. */
export async function peek(source: AsyncIterator<Buffer>): Promise<Peeked> {
  const first: Buffer[] = [];
  let isWhole = false;
  let fault: { error: unknown } | undefined;
  try {
    for (let size = 0; size < HEAD_SIZE && !isWhole;) {
      const next = await source.next();
      if (next.done) isWhole = true;
      else size += first[first.push(next.value) - 1]?.length ?? 0;
    }
  } catch (error) {
    if (first.length === 0) throw error;
    fault = { error };
  }
  const start = first.length === 1 && first[0] ? first[0] : Buffer.concat(first);
  async function* chunks(): AsyncGenerator<Buffer> {
    yield start;
    if (fault) throw fault.error;
    while (!isWhole) {
      const next = await source.next();
      if (next.done) return;
      yield next.value;
    }
  }
  return { head: start.subarray(0, HEAD_SIZE), isWhole, chunks: chunks() };
}
