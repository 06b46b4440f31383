import { createHash } from 'node:crypto';
import { readInto } from '../../src/fs/small-file.js';

const space = Buffer.allocUnsafeSlow(256 * 1024);

/** Both digests of an open file in hexadecimal, from one pass over it. */
export function digestsOf(fd: number): { md5: string; sha256: string } {
  const [md5, sha256] = [createHash('md5'), createHash('sha256')];
  for (let offset = 0; ; offset += space.length) {
    const chunk = readInto(fd, space, offset);
    md5.update(chunk);
    sha256.update(chunk);
    if (chunk.length < space.length)
      return { md5: md5.digest('hex'), sha256: sha256.digest('hex') };
  }
}
