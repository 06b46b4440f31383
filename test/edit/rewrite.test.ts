import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { library, metamine, minerSource } from '../api/library.js';

const MINE = `
  const title = file.head.toString();
  while (title === 'endless');
  return { fields: { title } };`;

const SCRIBE = `
  import { writeFileSync } from 'node:fs';
  export default () => ({
    name: 'probe', priority: 90, accepts: () => true,
    write: (file, { title }) => file.rewrite((draft) => writeFileSync(draft, title)),
  });`;

test('a miner that hangs on a draft is stopped, and the file stays as it was', async () => {
  const box = library({ 'a.txt': 'old' }, { limits: { timeout: 2 } });
  box.config.miners = { probe: { module: box.plugin('miner', minerSource(MINE)) } };
  box.config.scribes = { probe: { module: box.plugin('scribe', SCRIBE) } };
  const set = (title) =>
    metamine.setFields(box.at('a.txt'), { title }, { ...box.location, to: 'probe' });

  const [{ errors }] = await set('endless');
  expect(errors.map(String).join()).toMatch(/probe miner timed out after 2 s/);
  expect(readFileSync(box.at('a.txt'), 'utf8')).toBe('old');
  expect(readdirSync(box.tree)).toEqual(['a.txt']);

  expect(await set('new')).toMatchObject([{ errors: [] }]);
  expect(readFileSync(box.at('a.txt'), 'utf8')).toBe('new');
});
