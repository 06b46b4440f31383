/** What each schema version held must open in every later version. The fixtures are never written again. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { recordFromJson } from '#built/src/model/record.js';
import { metamine } from '../../api/library.js';
import { usePostgres } from '../../support/postgres.js';
import { all } from '../../support/queries.js';
import { PROJECT } from '../../support/sandbox.js';
import { openHost, recordsIn } from './open.js';

const postgres = usePostgres();
const fixture = (name) => readFileSync(join(PROJECT, 'test/fixtures', name), 'utf8');
const [BROKEN, ...OTHERS] = fixture('index-v1/records.ndjson')
  .trim()
  .split('\n')
  .map(recordFromJson);

/** A store opens it first, as that is what upgrades a database. */
async function released() {
  const { url, sql } = await postgres.database();
  await sql(fixture('catalogue-v1.sql'));
  return { url, sql, store: await openHost(url, 'example') };
}

test('a database of version 1 opens whole, also through the view', async () => {
  const { url, sql } = await released();
  const [tape, broken, ...others] = await recordsIn(url).then((all) =>
    all.toSorted((a, b) => a.host.localeCompare(b.host)),
  );
  expect(tape).toMatchObject({ path: '/shelf/tape.mov', fields: { tags: ['offline'] } });
  expect(broken.fields).toEqual({ ...BROKEN.fields, title: 'Salvaged' });
  expect(others).toEqual(OTHERS);
  const tagged = await sql(`select host, path from metamine.files where fields -> 'tags' ? 'trip'`);
  expect(tagged).toEqual([{ host: 'example', path: '/srv/example/trips/dunes.html' }]);
});

test('its terms and facts answer queries', async () => {
  const { url } = await released();
  const expected = {
    dawn: ['dunes.html'],
    東京: ['tokyo.md'],
    'title:salvaged has:errors': ['broken.pdf'],
    'host:archive tags:offline': ['tape.mov'],
    'acme client="Acme Ltd" rating>=4 date:2019 language:en': ['dunes.html'],
    'html::keywords:sand html::lang:en path:trips in:/srv/example': ['dunes.html'],
    'type:text ext:txt size<10 copyright:stud*': ['caf\udce9.txt'],
  };
  for (const [query, names] of Object.entries(expected)) {
    const found = await all(metamine.find(query, { from: url, config: {} }));
    expect([query, found.map(({ path }) => path.split('/').at(-1))]).toEqual([query, names]);
  }
});

test('its kept values follow a rename, and new ones get new ids', async () => {
  const { url, store } = await released();
  await store.fingerprint();
  // After a listing, only the stored digest of the content vouches for a rename.
  expect(await all(store.list())).toHaveLength(4);
  await store.remove(BROKEN.path);
  await store.store({ ...BROKEN, path: '/srv/example/mended.pdf' });
  await store.finish();
  await using catalog = await metamine.openCatalog({ url, config: { host: 'example' } });
  expect((await catalog.file('/srv/example/mended.pdf')).get('title')).toBe('Salvaged');
  const tape = await catalog.file('/shelf/tape.mov', { host: 'archive' });
  expect(await (await catalog.file('/new')).set('title', 'New').save()).toBeGreaterThan(tape.id);
});

test('the upgrade from version 1 makes the parts of words searchable', async () => {
  const { url, sql } = await postgres.database();
  await sql(fixture('catalogue-v1.sql'));
  await sql(`update metamine.records set record = replace(record, 'Acme Ltd', 'AcmeStudios')`);
  await openHost(url, 'example');
  expect(await metamine.count('client:studios', { from: url, config: {} })).toBe(1);
});

test('a database of version 2 opens whole, and its terms and facts answer', async () => {
  const { url, sql } = await postgres.database();
  await sql(fixture('catalogue-v2.sql'));
  await openHost(url, 'example');
  const records = fixture('index-v2/records.ndjson').trim().split('\n').map(recordFromJson);
  expect(await recordsIn(url)).toEqual(records);
  for (const query of ['report *vertrag mueller date:1916', 'year:1952 exif::ExposureTime<0.01'])
    expect(await metamine.count(query, { from: url, config: {} }), query).toBe(1);
});
