import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fileAt, indexOf, totalOf } from './support.js';

const PIECES = [
  '"',
  "'",
  '“',
  '*',
  '?',
  '\\',
  '\\\\',
  '-',
  ' ',
  '(',
  ')',
  ':',
  '=',
  '>',
  ',',
  '|',
  '..',
  '1',
  '5',
];
const hostile = fc
  .array(
    fc.constantFrom(
      ...PIECES,
      'OR',
      'a',
      'A',
      'é',
      'c.',
      '2019',
      '\n',
      '\udce9',
      '\udce8',
      '&',
      '~',
      '東',
    ),
    {
      minLength: 1,
      maxLength: 4,
    },
  )
  .map((pieces) => pieces.join(''));

async function expectConditionsToFind(browser, fields, all) {
  const facets = await browser.facets({ q: '', fields, limit: 1000 });
  for (const name of fields) {
    expect(facets[name].length, name).toBeGreaterThan(1);
    for (const { condition, count } of facets[name]) {
      // What follows it must stay a condition of its own.
      expect(await totalOf(browser, `${condition} size>0`), condition).toBe(count);
      expect(await totalOf(browser, `-${condition} 2019 OR -${condition}`), condition).toBe(
        all - count,
      );
    }
  }
}

test('the condition of any value finds just the files that were counted', async () => {
  const texts = [
    ...fc.sample(hostile, { seed: 1, numRuns: 150 }),
    '1..5',
    '3',
    'c.',
    'ca',
    'OR',
    '-a',
    '//a',
    '',
  ];
  const records = texts.map((text, at) =>
    fileAt(at + 1, `/top/x${text}/${at}`, { tags: [text, texts[at >> 2]] }),
  );
  const { browser } = await indexOf(records);
  await expectConditionsToFind(browser, ['tags', 'folder'], records.length);
});

test('so does that of a number, a span of years, or an odd type', async () => {
  const rows = [
    ['/a.b,c', { count: 1e-7, date: '1950s', rating: -1, 'my key': 'a' }, 'chemical/x-pdb'],
    ['/a.b', { count: -2.5, date: '1955-03', duration: 0.1 + 0.2, 'my key': 'b' }, 'image/svg+xml'],
    ['/a.c', { count: 1e21, date: '1914-1918', duration: 90, rating: 0 }, 'text/plain'],
    ['/b.C', { date: 'c. 1955' }, 'text/plain'],
    ['/c.c', { date: '1956-04-01T10:00:00+02:00' }, 'text/plain'],
  ];
  const records = rows.map(([path, fields, mime], at) =>
    fileAt(at + 1, path, fields, { mime, mtime: new Date(at * 500).toISOString() }),
  );
  const { browser } = await indexOf(records);
  const names = [
    'count',
    'year',
    'month',
    'rating',
    'duration',
    'type',
    'mime',
    'ext',
    'size',
    'mtime',
    'my key',
    'path',
  ];
  await expectConditionsToFind(browser, names, records.length);
});

test('so does that of a partial date, which leaves out the dates within it', async () => {
  const dates = `2000s 2008 2008-01 2008-12 2008-12-31 2008-12-31T00:00 2008-12-31T00:00:59
    2008-12-31T23:59:59+02:00 2007-2008 2008-03/2008-05 0987`.split(/\s+/);
  const records = [...dates, 'c. 1955'].map((date, at) => fileAt(at + 1, `/${at}`, { date }));
  await expectConditionsToFind((await indexOf(records)).browser, ['date'], records.length);
});

test('spellings that no query tells apart count as one, under the commonest', async () => {
  const lists = [['Café'], ['Café', 'cafe'], ['CAFE'], ['Tea']];
  const { browser } = await indexOf(
    lists.map((tags, at) => fileAt(at + 1, `/${at}`, { tags, model: 'EOS R5' })),
  );
  expect(await browser.facets({ q: '', fields: ['tags', 'camera', 'people'], limit: 9 })).toEqual({
    tags: [
      { value: 'Café', count: 3, condition: 'tags=Café' },
      { value: 'Tea', count: 1, condition: 'tags=Tea' },
    ],
    camera: [{ value: 'EOS R5', count: 4, condition: 'model="EOS R5"' }],
    people: [],
  });
  await expect(browser.facets({ q: '', fields: ['tagz'], limit: 9 })).rejects.toThrow(
    'did you mean "tags"?',
  );
});

test('folders are those at which the matches part', async () => {
  const paths = [
    '/home/p/2019/a/1',
    '/home/p/2019/b/2',
    '/home/p/2020/3',
    '/home/p/4',
    '/home/pp/5',
  ];
  const { browser } = await indexOf(paths.map((path, at) => fileAt(at + 1, path)));
  const folders = async (q) =>
    (await browser.facets({ q, fields: ['folder'], limit: 9 })).folder.map(
      ({ value, count }) => `${value} ${count}`,
    );
  expect(await folders('')).toEqual(['/home/p 4', '/home/pp 1']);
  expect(await folders('in:/home/p')).toEqual(['/home/p/2019 2', '/home/p/2020 1']);
  expect(await folders('name=3')).toEqual(['/home/p/2020 1']);
  expect(await folders('name=none')).toEqual([]);
});

test('values that many files of a block have are counted too', async () => {
  const ids = Array.from({ length: 1100 }, (_, at) => 7500 + at);
  const tagsOf = (id) => ({ tags: id % 7 === 0 ? ['rare'] : ['usual'] });
  const { browser } = await indexOf(ids.map((id) => fileAt(id, `/${id}`, tagsOf(id))));
  const { tags } = await browser.facets({ q: 'size<8200', fields: ['tags'], limit: 9 });
  expect(tags.map(({ count }) => count)).toEqual([600, 100]);
});
