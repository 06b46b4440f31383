import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { osPath } from '../fs/paths.js';
import type { Content } from './format.js';

export const contentOfBytes = (bytes: Buffer): Content => ({
  size: bytes.length,
  sha256: createHash('sha256').update(bytes).digest('hex'),
});

export async function contentOfFile(path: string): Promise<Content> {
  const hash = createHash('sha256');
  let size = 0;
  for await (const chunk of createReadStream(osPath(path), { highWaterMark: 2 ** 20 })) {
    hash.update(chunk as Buffer);
    size += (chunk as Buffer).length;
  }
  return { size, sha256: hash.digest('hex') };
}
