import { expect, test } from 'vitest';
import { fill } from '../stores/open.js';
import { openHost } from '../stores/postgres/open.js';
import { usePostgres } from '../support/postgres.js';
import {
  browserOf,
  expectFacetsToAgree,
  expectPagesToAgree,
  fileAt,
  randomRecords,
} from './support.js';

const postgres = usePostgres();

async function browserOver(hosts) {
  const { url } = await postgres.database();
  const records = [];
  for (const [host, own] of Object.entries(hosts)) {
    records.push(...own.map((record) => ({ ...record, host })));
    await fill(await openHost(url, host), records.slice(-own.length));
  }
  return { records, browser: browserOf({ from: url }) };
}

test('pages and facets over all hosts agree with a plain filter', async () => {
  const here = randomRecords(1, 90);
  const { browser, records } = await browserOver({ here, nas: here.slice(0, 30) });
  await expectPagesToAgree(browser, records, 3, 40);
  await expectFacetsToAgree(browser, records, 'size>0', 2);
});

test('ids are unique across hosts, in pages, on the map and among duplicates', async () => {
  const file = (id, sha256, size = 9) =>
    fileAt(
      id,
      `/${id}`,
      { latitude: id * 20, longitude: 0, tags: ['Sea bird'] },
      { size, raw: sha256 ? { hash: { sha256 } } : {} },
    );
  const { browser } = await browserOver({
    here: [file(1, 'bb'), file(2, 'aa'), file(3, 'cc', 20), file(4)],
    nas: [file(1, 'aa'), file(2, 'bb'), file(3, 'dd', 20)],
  });
  const records = (await browser.page({ q: '', limit: 9 })).hits.map(({ record }) => record);
  const ids = records.map(({ id }) => id);
  expect(new Set(ids).size).toBe(7);
  expect((await browser.ids('')).sort()).toEqual(ids.toSorted());
  for (const record of records) expect(await browser.record(record.id)).toEqual(record);
  expect(await browser.record(1)).toBeUndefined();

  const { total, clusters } = await browser.map({ q: '', box: [-180, -90, 180, 90], zoom: 4 });
  expect([total, clusters.map(({ count }) => count)]).toEqual([7, [2, 2, 2, 1]]);
  for (const { id, condition } of clusters) expect(await browser.ids(condition)).toContain(id);

  const placesIn = ({ groups }) =>
    groups.map((group) => group.records.map(({ host, path }) => host + path));
  const first = await browser.duplicates({ q: '', limit: 1 });
  const second = await browser.duplicates({ q: '', limit: 1, cursor: first.cursor });
  expect([placesIn(first), placesIn(second), second.cursor]).toEqual([
    [['nas/1', 'here/2']],
    [['here/1', 'nas/2']],
    undefined,
  ]);
  expect(records).toContainEqual(first.groups[0].records[0]);
  expect(first.notes).toEqual([expect.stringContaining('no hash of 1 of these files')]);

  expect((await browser.complete({ q: 'tags:bi', at: 7 })).items).toEqual([
    { text: 'tags="Sea bird"', label: 'Sea bird', count: 7 },
  ]);
  expect(await browser.facets({ q: '', fields: ['people', 'camera', 'year'], limit: 9 })).toEqual({
    people: [],
    camera: [],
    year: [],
  });
});
