import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratch } from '../support/sandbox.js';
import {
  browserOf,
  expectFacetsToAgree,
  expectPagesToAgree,
  fileAt,
  indexOf,
  placesIn,
  randomRecords,
} from './support.js';

const namesIn = (page) => placesIn(page).map((place) => place.split('/').at(-1));

test('pages and facets agree with a plain filter, through changes small and large', async () => {
  let records = randomRecords(1, 300);
  const { browser, change } = await indexOf(records);
  for (const [round, every] of [40, 3, 25].entries()) {
    await expectPagesToAgree(browser, records, 1, 25);
    await expectFacetsToAgree(browser, records, ['', 'type:image', 'tags:fox rating>=4'][round]);
    const fresh = randomRecords(round + 2, 100);
    const changed = records.flatMap(({ id, path, pathBytes }, at) =>
      at % every === 0 ? { ...fresh[at % fresh.length], id, path, pathBytes } : [],
    );
    const added = fresh.slice(0, 9).map((record, at) => ({
      ...record,
      ...{ id: 1000 + round * 10 + at, path: `/new/${round}/${at}`, pathBytes: undefined },
    }));
    const removed = records
      .filter((_, at) => at % 50 === 1 && at % every !== 0)
      .map(({ path }) => path);
    await change([...changed, ...added], removed);
    const held = new Map([...records, ...changed, ...added].map((record) => [record.path, record]));
    for (const path of removed) held.delete(path);
    records = [...held.values()];
  }
  await Promise.all([
    expectPagesToAgree(browser, records, 2, 40),
    expectFacetsToAgree(browser, records, ''),
  ]);
});

test('the newest comes first, and files with no date follow by their time of change', async () => {
  const { browser } = await indexOf([
    fileAt(1, '/old', { date: '1999' }, { mtime: '2024-01-01T00:00:00.000Z' }),
    fileAt(2, '/a', {}, { mtime: '2022-01-01T00:00:00.100Z' }),
    fileAt(3, '/new', { date: '2005-03-01' }),
    fileAt(4, '/b', {}, { mtime: '2022-01-01T00:00:00.200Z' }),
  ]);
  expect(namesIn(await browser.page({ q: '', limit: 9 }))).toEqual(['new', 'old', 'b', 'a']);
});

test('a cursor neither skips nor repeats when files come and go, its own too', async () => {
  const { browser, change } = await indexOf(
    ['b', 'd', 'f', 'h'].map((name, at) => fileAt(at + 1, `/${name}`)),
  );
  const { cursor } = await browser.page({ q: '', sort: 'name', limit: 2 });
  await change([fileAt(5, '/a'), fileAt(6, '/c'), fileAt(7, '/e')], ['/d']);
  expect(namesIn(await browser.page({ q: '', sort: 'name', limit: 9, cursor }))).toEqual([
    'e',
    'f',
    'h',
  ]);
});

test('a cursor stays short where the key is long', async () => {
  const title = (end) => ({ title: 'long '.repeat(5000) + end });
  const { browser } = await indexOf([fileAt(1, '/b', title('b')), fileAt(2, '/a', title('a'))]);
  const { cursor } = await browser.page({ q: '', sort: 'title', limit: 1 });
  expect(cursor.length).toBeLessThan(400);
  expect(namesIn(await browser.page({ q: '', sort: 'title', limit: 9, cursor }))).toEqual(['b']);
});

test('a bad request is refused, and a bad query is marked', async () => {
  const { browser } = await indexOf([fileAt(1, '/a'), fileAt(2, '/b')]);
  const { cursor } = await browser.page({ q: '', sort: 'size', limit: 1 });
  const parts = JSON.parse(Buffer.from(cursor, 'base64url').toString());
  const altered = parts.map((_, at) =>
    Buffer.from(JSON.stringify(parts.with(at, [{}]))).toString('base64url'),
  );
  const requests = [
    ...['', '2', '%%', 'bnVsbA', cursor.slice(0, -4), ...altered].map((bad) => ({ cursor: bad })),
    ...[{ cursor, sort: '-size' }, { limit: -1 }, { offset: 1.5 }],
  ];
  for (const request of requests)
    await expect(browser.page({ q: '', sort: 'size', limit: 1, ...request })).rejects.toMatchObject(
      { code: 'USAGE' },
    );
  await expect(browser.page({ q: 'a size>big b', limit: 1 })).rejects.toMatchObject({
    code: 'QUERY',
    span: { start: 2, end: 10 },
  });
  await expect(browser.page({ q: '', sort: 'nosuch', limit: 1 })).rejects.toThrow(
    'unknown field "nosuch"',
  );
});

test('an empty page says why', async () => {
  const { browser } = await indexOf([fileAt(1, '/a', { tags: ['heron'] })]);
  const { total, notes } = await browser.page({ q: 'tags:herron', limit: 9 });
  expect(total).toBe(0);
  expect(notes.join('\n')).toContain('did you mean heron?');
});

test('an index that is not there yet is empty, and a new one takes the place of the old', async () => {
  const index = scratch();
  const browser = browserOf({ index });
  const tags = async () =>
    (await browser.facets({ q: '', fields: ['tags'], limit: 9 })).tags.map(({ value }) => value);
  expect(await browser.page({ q: 'a', limit: 9 })).toEqual({ total: 0, hits: [] });
  expect(await browser.map({ q: '', box: [0, 0, 1, 1], zoom: 1 })).toEqual({
    total: 0,
    clusters: [],
  });
  expect(await browser.duplicates({ q: '', limit: 9 })).toEqual({ groups: [] });
  expect((await browser.complete({ q: 't', at: 1 })).items).toEqual([]);
  expect([await browser.record(1), await browser.ids(''), await tags()]).toEqual([
    undefined,
    [],
    [],
  ]);
  expect(readdirSync(index)).toEqual([]);

  await indexOf([fileAt(1, '/a', { tags: ['first'] })], index);
  expect(await tags()).toEqual(['first']);
  for (const name of readdirSync(index)) rmSync(join(index, name), { recursive: true });
  await indexOf([fileAt(1, '/a', { tags: ['second'] })], index);
  expect(await tags()).toEqual(['second']);
  expect((await browser.record(1)).fields.tags).toEqual(['second']);
  expect([await browser.record(2), await browser.record(2 ** 40)]).toEqual([undefined, undefined]);
});
