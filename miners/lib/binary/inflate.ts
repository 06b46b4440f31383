import type { Transform } from 'node:stream';
import { createInflateRaw, inflateRawSync } from 'node:zlib';
import { codeOf } from '../../../src/model/errors.js';
import { refuse } from './bytes.js';
import type { Bytes } from './bytes.js';
import { chunksOf, HEAD_SIZE } from './chunks.js';

/** Deflate packs up to 1,032 to 1, so this much unpacks to 16 MB at most. */
const STEP = 16_384;

/** Unpacks as fast as it is read. A pipeline would drop the bytes just before a fault. */
export async function* inflate(
  packed: AsyncIterable<Buffer>,
  zlib: Transform,
): AsyncGenerator<Buffer> {
  const unpacked: Buffer[] = [];
  let fault: Error | undefined;
  let isOver = false;
  let wake = (): void => {};
  const stop = (error?: Error): void => {
    fault ??= error;
    isOver = true;
    wake();
  };
  zlib
    .on('data', (chunk: Buffer) => unpacked.push(chunk))
    .on('error', stop)
    .on('end', stop);
  const step = (bytes?: Buffer): Promise<void> =>
    new Promise((resolve) => {
      wake = resolve;
      if (isOver) resolve();
      else if (bytes) zlib.write(bytes, () => resolve());
      else zlib.end();
    });
  try {
    for await (const chunk of packed) {
      for (let at = 0; at < chunk.length && !isOver; at += STEP) {
        await step(chunk.subarray(at, at + STEP));
        yield* unpacked.splice(0);
      }
      if (isOver) break;
    }
    await step();
    yield* unpacked.splice(0);
    if (fault)
      refuse(`its compressed data is ${codeOf(fault) === 'Z_BUF_ERROR' ? 'cut short' : 'damaged'}`);
  } finally {
    zlib.destroy();
  }
}

function inflatedAtOnce(packed: Bytes, most: number): Buffer | undefined {
  if (packed.size > most) return undefined;
  const bytes = packed.read(0, packed.size);
  try {
    return inflateRawSync(bytes, { maxOutputLength: most });
  } catch {
    // It is larger or damaged. The stream gives what there is, and names the fault.
    return undefined;
  }
}

/** A deflated member of a zip file. Up to `small` bytes take one step, which costs far less than a stream. */
export function inflateMember(packed: Bytes, small: number): Buffer[] | AsyncIterable<Buffer> {
  const whole = inflatedAtOnce(packed, small);
  return whole ? [whole] : inflate(chunksOf(packed), createInflateRaw({ chunkSize: HEAD_SIZE }));
}
