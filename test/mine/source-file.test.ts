import { closeSync, openSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { SourceFile } from '../../src/mine/source-file.js';
import { DEFAULT_LIMITS } from '../../src/model/limits.js';
import { scratch, write } from '../support/sandbox.js';

test('a descriptor that a plugin closed is not closed again once another file has its number', () => {
  const [mined, other] = ['mined', 'other'].map((name) => write(join(scratch(), name), name));
  const file = new SourceFile(mined, 5, DEFAULT_LIMITS);
  const { fd } = file;
  closeSync(fd);
  const reused = openSync(other, 'r');
  expect(reused).toBe(fd);
  file.close();
  expect(readFileSync(reused, 'utf8')).toBe('other');
  closeSync(reused);
});
