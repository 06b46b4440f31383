import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { exportRecords } from '../../src/api/export.js';
import { count, find } from '../../src/api/find.js';
import { values } from '../../src/api/values.js';
import { Database } from '../../src/db/tables/database.js';
import { numberCode, numberFromCode } from '../../src/db/terms/term-parts.js';
import { parseName, parseSort } from '../../src/query/parse/names.js';
import { Queries } from '../../src/workspace/queries.js';
import openStore from '../../stores/lmdb/index.js';
import {
  all,
  FIELDS,
  parse,
  plainFind,
  plainValues,
  randomName,
  randomQuery,
  randomRecord,
  randomSort,
} from '../support/queries.js';
import { jsonLines, scratch } from '../support/sandbox.js';

async function newIndex(records = []) {
  const index = scratch();
  const store = await openStore({ folder: index }, { host: 'here', scratch: index });
  onTestFinished(() => store.close());
  for (const record of records) store.store(record);
  store.finish();
  return { index, store };
}

const of = fc.constantFrom;
const idsOf = (records) => records.map(({ id }) => id);

test('number codes keep the value and the order', () => {
  const number = fc.double({ noNaN: true }).map((n) => n + 0);
  const property = fc.property(number, number, (a, b) => {
    expect(numberFromCode(numberCode(a))).toBe(a);
    expect(numberCode(a) < numberCode(b)).toBe(a < b);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test.each([1, 2])(
  'the index answers as the plain filter does, through edits (seed %i)',
  async (seed) => {
    const { index, store } = await newIndex();
    const held = new Map();
    let [lastId, partial] = [0, 0];
    for (let round = 0; round < 3; round++) {
      const edits = fc.tuple(
        of('put', 'put', 'put', 'change', 'move', 'remove'),
        randomRecord,
        fc.nat(),
      );
      const numRuns = round === 0 ? 1100 : 200;
      for (const [edit, fresh, pick] of fc.sample(edits, { seed: seed * 10 + round, numRuns })) {
        const old = [...held.values()][pick % held.size];
        // Ids leap now and then, so that they lie in several blocks with gaps between.
        lastId += pick % 150 === 0 ? 20_000 : 1;
        if (old && (edit === 'remove' || edit === 'move')) {
          store.remove(old.path);
          held.delete(old.path);
          if (edit === 'remove') continue;
        }
        const place = edit === 'change' && old ? old : fresh;
        const id = edit === 'put' || !old ? lastId : old.id;
        const record = { ...fresh, id, path: place.path, pathBytes: place.pathBytes };
        store.store(record);
        held.set(record.path, record);
      }
      store.finish();

      const source = await Queries.at({ index }).indexSource();
      const limits = fc.option(fc.nat(12), { nil: undefined, freq: 2 });
      const property = fc.asyncProperty(
        randomQuery,
        randomName,
        randomSort,
        limits,
        async (text, name, order, limit) => {
          const [query, sort] = [parse(text), parseSort(order, FIELDS)];
          const hits = plainFind([...held.values()], query);
          partial += Number(hits.length > 0 && hits.length < held.size);
          expect(await source.count(query)).toBe(hits.length);
          expect(idsOf(await all(source.find(query, { limit })))).toEqual(
            idsOf(hits).slice(0, limit),
          );
          expect(idsOf(await all(source.find(query, { sort, limit })))).toEqual(
            idsOf(plainFind(hits, parse(''), sort)).slice(0, limit),
          );
          const { subject } = parseName(name, FIELDS);
          expect(await source.values(subject, query)).toEqual(plainValues(hits, subject));
        },
      );
      const settings = {
        seed: seed * 10 + round,
        numRuns: 60,
        endOnFailure: true,
      };
      await fc.assert(property, settings).finally(source.close);
    }
    expect(partial).toBeGreaterThan(90);

    store.clear();
    store.finish();
    const db = await Database.open(index);
    expect(db.tables.postings.getKeysCount()).toBe(0);
    await db.close();
  },
);

const photo = (id, fields = {}) => ({
  ...{ id, host: 'here', path: `/photos/${id % 40}/IMG_${id}.jpg`, size: id, mime: 'image/jpeg' },
  ...{ mtime: new Date(id * 1000).toISOString(), indexed: new Date(0).toISOString() },
  fields: {
    title: `View ${id}`,
    tags: ['trip'],
    rating: id % 5,
    latitude: id / 200,
    longitude: 2,
    ...fields,
  },
  ...{ sources: {}, raw: { html: { author: `Writer n${id}` } }, errors: [] },
});
const photos = (length) => Array.from({ length }, (_, at) => photo(at + 1));

test('selective queries, counts and short sorted lists read few records', async () => {
  const special = photo(9001, { title: '東京タワー at red dusk', date: '2019-06-02' });
  const { index } = await newIndex([...photos(9000), special]);
  const reads = vi.spyOn(Database.prototype, 'entry');
  onTestFinished(() => reads.mockRestore());
  const cases = [
    ...[
      'dusk',
      'dus*',
      '*usk',
      'name:*7777',
      'd?sk',
      'IMG*9001.jpg',
      'year:2019',
      '"red dusk"',
      '東京',
      'title="View 77"',
      'name:img_77',
      'date:2019',
      'has:date',
    ],
    ...[
      'html::author:n77',
      'near:10,2,100m',
      'size>9000',
      'size>5 size<7',
      'id:5',
      'in:/photos/7/IMG_7.jpg',
    ],
    ...['in:/photos/7 size<40', 'mtime>=1970-01-01T02:30:01Z', 'tags:trip -view', 'rating>=1 dusk'],
  ];
  for (const query of cases) {
    reads.mockClear();
    expect(await all(find(query, { index })), query).toHaveLength(1);
    expect(reads.mock.calls.length, query).toBeLessThan(10);
  }
  for (const sort of [
    undefined,
    '-size',
    'mtime',
    '-rating',
    'title',
    'date',
    '-name',
    '-rating,size',
  ]) {
    reads.mockClear();
    expect(await all(find('trip', { index, sort, limit: 3 }))).toHaveLength(3);
    expect(reads.mock.calls.length, sort).toBeLessThan(10);
  }
  reads.mockClear();
  expect(await count('tags:trip rating>=3', { index })).toBe(3600);
  expect(await values('tags', '', { index })).toEqual([{ value: 'trip', count: 9001 }]);
  expect(reads).not.toHaveBeenCalled();
});

test('an export shows one moment, while later queries see what was written since', async () => {
  const { index, store } = await newIndex(photos(3000));
  let text = '';
  for await (const chunk of exportRecords('ndjson', { index })) {
    if (!text) {
      for (const record of photos(3000)) store.store({ ...record, path: `/zz/${record.id}` });
      store.finish();
      expect(await count('in:/zz', { index })).toBe(3000);
    }
    text += chunk;
  }
  expect(jsonLines(text)).toEqual(plainFind(photos(3000), parse('')));
});

test('a field in use is known to queries, with the type of its values', async () => {
  const { index } = await newIndex([
    photo(1, { stock: 5.5, code: '007', 'first name': 'Jo' }),
    photo(2, { stock: 5 }),
  ]);
  const ids = async (query) => idsOf(await all(find(query, { index, config: {} })));
  expect(await ids('stock:5')).toEqual([2]);
  expect(await ids('code=007 "first name":jo')).toEqual([1]);
  expect(await ids('code=7')).toEqual([]);
  await expect(ids('stok:5')).rejects.toThrow('did you mean "stock"?');
  await expect(all(find('', { index, limit: -1 }))).rejects.toMatchObject({ code: 'USAGE' });
});
