import { createHash } from 'node:crypto';
import { readFileSync, renameSync, rmSync, symlinkSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, test } from 'vitest';
import { scratch, write } from '../support/sandbox.js';
import { fileAt, indexOf } from './support.js';

async function treeOf(contents) {
  const tree = scratch();
  const records = Object.entries(contents).map(([name, content], at) =>
    fileAt(at + 1, write(join(tree, name), content), {}, { size: content.length }),
  );
  return { tree, ...(await indexOf(records)) };
}

const namesIn = ({ groups }) =>
  groups.map(({ records }) => records.map(({ path }) => basename(path)).join());

test('groups come page by page, the largest first', async () => {
  const { browser } = await treeOf({
    a: 'one',
    b: 'one',
    c: 'two',
    d: 'two',
    e: 'six',
    f: 'four',
    g: 'four',
    h: '',
    i: '',
  });
  const pages = [await browser.duplicates({ q: '', limit: 1 })];
  while (pages.at(-1).cursor)
    pages.push(await browser.duplicates({ q: '', limit: 1, cursor: pages.at(-1).cursor }));
  expect(pages.map(namesIn)).toEqual([['f,g'], ['c,d'], ['a,b']]);
  expect(pages[0].groups[0]).toMatchObject({
    size: 4,
    sha256: createHash('sha256').update('four').digest('hex'),
  });
  expect(namesIn(await browser.duplicates({ q: '-name=a', limit: 9 }))).toEqual(['f,g', 'c,d']);
  await expect(browser.duplicates({ q: '', limit: 1, cursor: '1' })).rejects.toMatchObject({
    code: 'USAGE',
  });
});

test('files are not compared through a link in the place of their folder', async () => {
  const { browser, tree } = await treeOf({ 'in/a': 'one', b: 'one', c: 'one' });
  renameSync(join(tree, 'in'), join(tree, 'elsewhere'));
  symlinkSync('elsewhere', join(tree, 'in'));
  const page = await browser.duplicates({ q: '', limit: 9 });
  expect([namesIn(page), page.notes]).toEqual([['b,c'], [expect.stringContaining('a link')]]);
});

test('files are read again only once they change, even if the index has not noticed', async () => {
  const content = 'x'.repeat(4_000_000);
  const { browser, tree } = await treeOf({ a: content, b: content, c: content });
  const bytesRead = () => Number(/rchar: (\d+)/.exec(readFileSync('/proc/self/io', 'utf8'))[1]);
  const ask = () => browser.duplicates({ q: '', limit: 9 });
  const atFirst = bytesRead();
  expect(namesIn(await ask())).toEqual(['a,b,c']);
  const before = bytesRead();
  expect(namesIn(await ask())).toEqual(['a,b,c']);
  expect(bytesRead() - before).toBeLessThan((before - atFirst) / 4);
  write(join(tree, 'b'), `${content.slice(1)}y`);
  expect(namesIn(await ask())).toEqual(['a,c']);
  rmSync(join(tree, 'c'));
  expect(await ask()).toEqual({
    groups: [],
    notes: [expect.stringContaining(`cannot read ${tree}/c`)],
  });
});
