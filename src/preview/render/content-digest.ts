import { createHash } from 'node:crypto';
import type { MinedFile } from '../../model/miner.js';

const BLOCK = 65_536;
const MOST_BLOCKS = 256;

/** Of all bytes up to 16 MB. Of a larger file, of blocks that are spread evenly from its start to its end. */
export function contentDigest(file: MinedFile): string {
  const hash = createHash('sha1');
  const count = file.size <= BLOCK * MOST_BLOCKS ? Math.ceil(file.size / BLOCK) : 16;
  const step = count > 1 ? (file.size - BLOCK) / (count - 1) : 0;
  for (let at = 0; at < count; at++) hash.update(file.read(Math.floor(at * step), BLOCK));
  return hash.digest('base64url');
}
