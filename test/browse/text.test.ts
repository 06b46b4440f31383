import { expect, test } from 'vitest';
import { jsonLines, sandbox } from '../support/sandbox.js';
import { browserOf } from './support.js';

test('words find the text as search does, and facets count the same files', async () => {
  const box = sandbox();
  box.write('a/once.txt', 'Among many other birds of the marsh there stood one heron.');
  box.write('a/often.txt', 'Heron, heron, heron.');
  box.write('b/same.txt', 'Two herons flew by.');
  box.write('b/twin.txt', 'Two herons flew by.');
  box.write('b/heron.txt', 'Nothing.');
  box.write('b/other.txt', 'A stork.');
  const browser = browserOf({ index: box.index });
  await box.scan('--no-text');
  expect(await browser.page({ q: 'heron', limit: 9 })).toMatchObject({
    total: 1,
    notes: [expect.stringContaining('text')],
  });

  await box.scan();
  const wanted = jsonLines(await box.ok('search', 'heron', '--json'));
  expect(wanted).toHaveLength(5);
  const pages = [await browser.page({ q: 'heron', limit: 1 })];
  while (pages.at(-1).cursor)
    pages.push(await browser.page({ q: 'heron', limit: 1, cursor: pages.at(-1).cursor }));
  expect(pages.flatMap(({ hits }) => hits)).toMatchObject(wanted);
  expect(pages[0].notes).toBeUndefined();

  const { hits } = await browser.page({ q: 'content:heron', sort: '-size', limit: 1 });
  expect(hits[0].snippet.slice(...hits[0].marks[0])).toBe('heron');
  expect(hits[0].record.path).toMatch(/once.txt$/);
  const { folder } = await browser.facets({ q: 'heron', fields: ['folder'], limit: 9 });
  expect(folder.map(({ count }) => count)).toEqual([3, 2]);
  expect(await browser.ids('-heron')).toHaveLength(1);
  expect((await browser.duplicates({ q: 'flew', limit: 9 })).groups).toHaveLength(1);
});
