import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import hash from '../../miners/hash/index.js';
import { mineContent } from '../support/mine.js';

test.each([0, 3, 256 * 1024, 600_001])('digests %i bytes, whatever the limits', async (size) => {
  const content = Buffer.alloc(size, 'seven b');
  const digest = (name) => createHash(name).update(content).digest('hex');
  const digests = { md5: digest('md5'), sha256: digest('sha256') };
  const result = await mineContent(hash, 'a.bin', content, { limits: { block: 100 } });
  expect(result).toMatchObject({ fields: digests, raw: digests });
});
