import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { scratch } from '../support/sandbox.js';
import { metamine } from './library.js';

async function opened(options) {
  const store = await metamine.openStore(options);
  onTestFinished(() => store.close());
  return store;
}

const indexed = '2002-04-30T20:57:02.000Z';

test.each(['json', 'xml'])('a program fills a %s store, and opens it again', async (type) => {
  const file = join(scratch(), `meta.${type}`);
  const store = await opened({ type, file });
  await Promise.all([
    store.store({ path: '/gone' }),
    store.clear(),
    ...['/b', '/a', '/c'].map((path) => store.store({ path, indexed })),
    store.remove('/c'),
  ]);
  expect([await store.list(), existsSync(file)]).toEqual([['/a', '/b'], false]);
  await store.finish();
  await store.remove('/a');
  await store.close();
  await expect(store.list()).rejects.toMatchObject({ code: 'USAGE' });

  const again = await opened({ type, file });
  expect([await again.has('/a'), await again.has('/c')]).toEqual([1020200222, undefined]);
  await again.clear();
  await again.finish();
  expect(await (await opened({ type, file })).list()).toEqual([]);
});

test('an XML store takes the shape that its options give', async () => {
  const file = join(scratch(), 'meta.xml');
  const store = await opened({
    ...{ type: 'xml', file, item_element: 'item' },
    store: [
      { name: 'id', property: 'ID', type: 'attribute' },
      { name: 'timestamp', property: 'TIMESTAMP' },
      { name: 'by', property: 'html::author', default: 'Unknown' },
    ],
  });
  await store.store({ path: 'a&b', indexed, raw: { html: { author: '<Me>' } } });
  await store.store({ path: 'c', indexed });
  await store.finish();
  expect(readFileSync(file, 'utf8').replace(/\n */g, '')).toContain(
    '<item id="a&amp;b"><timestamp>1020200222</timestamp><by>&lt;Me&gt;</by></item>' +
      '<item id="c"><timestamp>1020200222</timestamp><by>Unknown</by></item>',
  );
});

test('bad options and records are refused by their cause', async () => {
  const file = join(scratch(), 'meta.xml');
  await expect(opened({ type: 'lmdb', folder: file })).rejects.toThrow('json or xml');
  await expect(opened({ type: 'xml', file, item_element: '1' })).rejects.toThrow('not an XML name');
  const store = await opened({ type: 'xml', file });
  await expect(store.store({})).rejects.toThrow('needs a path');
  await expect(store.store({ path: '/a', indexed: 'then' })).rejects.toThrow('indexed must be');
  expect(await store.list()).toEqual([]);
});
