import { statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { library } from '../api/library.js';

test('a health note that names an impossible process only costs a check', async () => {
  const box = library({ 'a.txt': 'a' });
  await box.scan();
  const file = join(box.index, 'index.mdb');
  writeFileSync(`${file}-seal`, `99999999999 ${statSync(file).ino}/1/1 `);
  expect(await box.names()).toEqual(['a.txt']);
});
