/** What each format wrote must open in every later version. The fixtures are never written again. */
import { cpSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { library, metamine } from '../api/library.js';
import { jsonLines, page, PROJECT } from '../support/sandbox.js';

const FIXTURE = join(PROJECT, 'test/fixtures/index-v1');
const fixture = (name) => readFileSync(join(FIXTURE, name), 'utf8');

function released(config = {}) {
  const box = library({ 'new.html': page('New') }, { host: 'example', ...config });
  cpSync(FIXTURE, box.index, { recursive: true });
  for (const name of ['index.mdb', 'kept.mdb']) {
    writeFileSync(join(box.index, name), gunzipSync(readFileSync(join(FIXTURE, `${name}.gz`))));
  }
  return box;
}

test('an index of format 1 opens whole', async () => {
  expect(Object.values(await released().records())).toEqual(jsonLines(fixture('records.ndjson')));
});

test.each([
  ['dawn', 'trips/dunes.html'],
  ['*awn d?nes year:2019', 'trips/dunes.html'],
  ['東京', 'tokyo.md'],
  ['tags:kept', 'tokyo.md'],
  ['client="Acme Ltd" rating>=4 date:2019', 'trips/dunes.html'],
  ['html::keywords:sand in:/srv/example/trips', 'trips/dunes.html'],
  ['has:errors', 'broken.pdf'],
  ['ext:txt size<10', 'caf\udce9.txt'],
])('its secondary indexes answer %s', async (query, name) => {
  const paths = [];
  for await (const { path } of metamine.find(query, released().location)) paths.push(path);
  expect(paths).toEqual([`/srv/example/${name}`]);
});

test('it takes new records under new ids, and feeds the stores that it wrote', async () => {
  const box = released();
  const [json, xml] = ['store.json', 'store.xml'].map((name) => join(box.index, name));
  box.config.stores = [
    { type: 'json', file: json },
    { type: 'xml', file: xml },
  ];
  expect(await box.scan()).toMatchObject({ mined: 1, storeErrors: [] });
  expect((await box.ids())['new.html']).toBe(6);
  const stored = JSON.parse(readFileSync(json, 'utf8'));
  expect(stored.filter(({ id }) => id !== 6)).toEqual(JSON.parse(fixture('store.json')));
  expect(readFileSync(xml, 'utf8')).toContain('東京の夜');
  await metamine.forget('/srv/example', box.location);
  expect(await box.names()).toEqual(['new.html']);
  expect(await metamine.count('dawn OR tags:kept OR has:errors', box.location)).toBe(0);
});

test('its kept values open, and so does their dump', async () => {
  const fresh = library({}, { host: 'example' });
  expect(await metamine.restoreKeptValues(fixture('kept.json'), fresh.location)).toBe(1);
  for (const { location } of [released(), fresh]) {
    const catalog = await metamine.openCatalog(location);
    expect((await catalog.file('/srv/example/tokyo.md')).get('tags')).toEqual(['kept']);
    await catalog.close();
  }
});

test('an index of format 2 opens whole, and its terms answer', async () => {
  const box = library({}, { host: 'example' });
  mkdirSync(box.index, { recursive: true });
  const packed = readFileSync(join(FIXTURE, '../index-v2/index.mdb.gz'));
  writeFileSync(join(box.index, 'index.mdb'), gunzipSync(packed));
  const records = jsonLines(fixture('../index-v2/records.ndjson'));
  expect(Object.values(await box.records())).toEqual(records);
  for (const query of ['report *vertrag mueller date:1916', 'year:1952 iso>100'])
    expect(await metamine.count(query, box.location), query).toBe(1);
});
