import fc from 'fast-check';
import { expect, onTestFinished } from 'vitest';
import { Browser } from '#built/src/browse/browser.js';
import { pathKeys } from '#built/src/model/record.js';
import { valuesOf } from '#built/src/query/evaluate/subjects.js';
import { parseName, parseSort } from '#built/src/query/parse/names.js';
import { fold } from '#built/src/text/words.js';
import openStore from '#built/stores/lmdb/index.js';
import {
  FIELDS,
  parse,
  plainFind,
  plainValues,
  randomRecord,
  randomSort,
} from '../support/queries.js';
import { scratch } from '../support/sandbox.js';

const config = { fields: { note: 'text', count: 'number', due: 'date' } };

export function browserOf(options) {
  const browser = new Browser({ config, ...options });
  onTestFinished(() => browser.close());
  return browser;
}

export const fileAt = (id, path, fields = {}, rest = {}) => ({
  ...{ id, host: 'here', ...pathKeys(path), size: id, mime: 'image/jpeg', fields },
  ...{ mtime: '2020-01-01T00:00:00.000Z', indexed: '2020-01-01T00:00:00.000Z' },
  ...{ sources: {}, raw: {}, errors: [], ...rest },
});

/** An index of made-up records. `change` stores records and removes paths. */
export async function indexOf(records, index = scratch()) {
  const store = await openStore({ folder: index }, { host: 'here', scratch: index });
  onTestFinished(() => store.close());
  async function change(stored, removed = []) {
    for (const path of removed) store.remove(path);
    for (const record of stored) store.store(record);
    await store.finish();
  }
  await change(records);
  return { index, change, browser: browserOf({ index }) };
}

/** Their paths differ. The ids fill one block well and others thinly. */
export function randomRecords(seed, count) {
  const records = fc.sample(randomRecord, { seed, numRuns: count }).map((record, at) => ({
    ...record,
    id: at % 9 === 0 ? 20_000 * (1 + (at % 4)) + at : at + 1,
  }));
  return [...new Map(records.map((record) => [record.path, record])).values()];
}

const placeOf = ({ host, path }) => `${host}:${path}`;
export const placesIn = ({ hits }) => hits.map(({ record }) => placeOf(record));

/** None has a bare word, so they mean what they do to `find`. */
const QUERIES = ['', '', 'has:tags', 'type:image', '-title:red', 'size<1000', 'tags:fox rating>=4'];

/** `records` are sorted by host, which settles the last ties. */
export async function expectPagesToAgree(browser, records, seed, numRuns) {
  const sorts = fc.oneof(
    { weight: 6, arbitrary: randomSort.filter((sort) => sort.length < 99) },
    fc.constant(undefined),
  );
  const requests = fc.tuple(
    fc.constantFrom(...QUERIES),
    sorts,
    fc.integer({ min: 1, max: 40 }),
    fc.nat(),
  );
  for (const [q, sort, limit, pick] of fc.sample(requests, { seed, numRuns })) {
    const wanted = plainFind(records, parse(q), parseSort(sort ?? '-date,-mtime', FIELDS)).map(
      placeOf,
    );
    const offset = pick % (wanted.length + 2);
    const page = await browser.page({ q, sort, limit, offset });
    const asked = JSON.stringify({ q, sort, limit, offset });
    expect(page.total, asked).toBe(wanted.length);
    expect(placesIn(page), asked).toEqual(wanted.slice(offset, offset + limit));
    expect(page.cursor !== undefined, asked).toBe(offset + limit < wanted.length);
    if (!page.cursor) continue;
    const next = await browser.page({ q, sort, limit, cursor: page.cursor });
    expect(placesIn(next), asked).toEqual(wanted.slice(offset + limit, offset + 2 * limit));
  }
}

/** What `values` gives, with the spellings of one value taken together under the commonest. */
function plainFacet(records, name) {
  const { subject } = parseName(name, FIELDS);
  const same = (value) => (typeof value === 'string' ? fold(value) : value);
  const groups = new Map();
  for (const { value } of plainValues(records, subject))
    if (!groups.has(same(value))) groups.set(same(value), { value, count: 0 });
  for (const record of records)
    for (const value of new Set(valuesOf(record, subject).map(same))) groups.get(value).count++;
  return new Map([...groups.values()].map(({ value, count }) => [value, count]));
}

const FACETS = [
  'type',
  'ext',
  'mime',
  'host',
  'tags',
  'title',
  'rating',
  'year',
  'month',
  'errors',
];

export async function expectFacetsToAgree(browser, records, q, tried = 6) {
  const facets = await browser.facets({ q, fields: [...FACETS, 'folder'], limit: 10_000 });
  const few = await browser.facets({ q, fields: ['tags', 'year'], limit: 3 });
  expect(few).toEqual({ tags: facets.tags.slice(0, 3), year: facets.year });
  const hits = plainFind(records, parse(q));
  for (const name of FACETS)
    expect(new Map(facets[name].map(({ value, count }) => [value, count])), name).toEqual(
      plainFacet(hits, name),
    );
  for (const [name, values] of Object.entries(facets)) {
    // A condition has only the start of a very long value.
    const whole = values.filter(({ value }) => String(value).length < 1000);
    for (const { count, condition } of whole.slice(0, name === 'folder' ? undefined : tried))
      expect(await totalOf(browser, `${q} ${condition}`), condition).toBe(count);
  }
}

/** The query passes through a URL and a search box first. */
export async function totalOf(browser, q) {
  const typed = decodeURIComponent(encodeURIComponent(q)).replace(/[\r\n]/g, '');
  return (await browser.page({ q: typed, limit: 0 })).total;
}
