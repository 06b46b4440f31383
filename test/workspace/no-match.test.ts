import { expect, onTestFinished, test } from 'vitest';
import { explainNoMatch } from '../../src/workspace/no-match.js';
import { Queries } from '../../src/workspace/queries.js';
import openStore from '../../stores/lmdb/index.js';
import { recordAt } from '../stores/contract.js';
import { scratch } from '../support/sandbox.js';

const RECORDS = [
  recordAt('/a/sunset.txt', 1, { fields: { title: 'Mietvertrag Verne', tags: ['trip', 'sea'] } }),
  recordAt('/a/b.txt', 1, { fields: { rating: 3, date: '2019-06-02', tags: ['trip'] } }),
];

async function queriesOn(records, config = {}) {
  const index = scratch();
  const store = await openStore({ folder: index }, { host: 'here', scratch: index });
  for (const record of records) await store.store(record);
  await store.finish();
  await store.close();
  return Queries.at({ index, config });
}

async function explained(queries, query) {
  const search = await queries.search(query, [], {});
  onTestFinished(() => search.source.close());
  expect(await search.source.count(search.query)).toBe(0);
  return (await explainNoMatch(search, {})).join('\n');
}

test('the condition at fault is named, with what would match', async () => {
  const queries = await queriesOn(RECORDS);
  const expected = {
    'tags:trip sunste': 'nothing matches sunste\n  did you mean sunset?',
    'rating > 3 trip': 'nothing matches rating > 3',
    suns: "nothing matches suns\n  'suns*' finds sunset",
    vertrag: "nothing matches vertrag\n  '*vertrag*' finds mietvertrag",
    'tags=trap': 'nothing matches tags=trap\n  did you mean trip?',
    'tags:zebra': 'nothing matches tags:zebra\n  the most frequent values of tags are: trip, sea',
    2019: expect.stringContaining('year:2019 finds it'),
    a: expect.stringContaining('path:a finds it'),
    'title:sea': expect.stringContaining('try it without title:'),
    'title=verne': expect.stringContaining('= takes the whole value'),
    'tags:trip,sea': expect.stringContaining('not all in a row'),
    '"suns*"': expect.stringContaining('inside quotes'),
    'type:banana': expect.stringContaining('one of: image, photo, raw'),
    'exif::izo>1': expect.stringContaining('no indexed file has exif::izo'),
    'in:/b': expect.stringContaining('no indexed file lies in /b'),
    '(x OR y) -trip': 'nothing matches (x OR y)\nnothing matches -trip',
    'sea rating:3': expect.stringContaining('them all:\n  sea matches 1\n  rating:3 matches 1'),
  };
  for (const [query, lines] of Object.entries(expected))
    expect(await explained(queries, query), query).toEqual(lines);
  expect(await explained(await queriesOn([]), 'sea')).toContain('no file is indexed');
});

test('a stored or declared field comes before the year and month of the date', async () => {
  const valuesOf = async (queries, name) =>
    (await queries.values(name, '', {})).map(({ value }) => value);
  const stored = await queriesOn([...RECORDS, recordAt('/c', 1, { fields: { year: 'third' } })]);
  expect(await valuesOf(stored, 'year')).toEqual(['third']);
  expect(await valuesOf(stored, 'date.year')).toEqual(['2019']);
  expect(await valuesOf(stored, 'month')).toEqual(['2019-06']);
  const declared = await queriesOn(RECORDS, { fields: { month: 'number' } });
  expect(await valuesOf(declared, 'month')).toEqual([]);
  expect(await declared.count('year:2019 -month:6', {})).toBe(1);
});
