/** Feeds a million records of three hosts to a private PostgreSQL server, then queries them. */
import { COMMON_FIELDS } from '../src/model/fields.js';
import type { Fields } from '../src/model/fields.js';
import type { FileRecord, Raw } from '../src/model/record.js';
import { parseQuery } from '../src/query/parse/parse.js';
import type { Query } from '../src/query/tree.js';
import postgresStore from '../stores/postgres/index.js';
import { openPostgresSource } from '../stores/postgres/source.js';
import { PostgresServer } from '../test/support/postgres-server.js';
import type { Figure } from './figure.js';

const ROWS = 1_000_000;
const HOSTS = ['laptop', 'nas', 'studio'];
const RUNS = 7;

/** The stock write-ahead log of 1 GB makes a first fill checkpoint every few seconds. */
const SETTINGS = { shared_buffers: '1GB', max_wal_size: '8GB' };

/** Each has from 1 to 200 hits. */
const QUERIES = {
  word: 'word19000',
  'tag and a common type': 'tags:tag1234 type:image',
  'exact value': 'creator="Author 4321"',
  day: 'date:2015-06-02',
  size: 'size>=5000000 size<5001000',
  folder: 'in:/data/12/34',
  place: 'near:48.85,2.35,40km',
  'raw key': 'exif::SerialNumber:sn777',
  'word and a wide range': 'word19000 date>=2010',
  'file name with a common word': 'IMG_5000',
  'two bounds and a common type': 'date>=2015-06-02 date<2015-06-03 type:image',
};

/** A repeatable number from 0 up to 1 for each record and purpose. */
function chance(at: number, purpose: number): number {
  let bits = Math.imul(at + 1, 0x9e3779b1) ^ Math.imul(purpose + 1, 0x85ebca6b);
  for (const shift of [15, 13, 16]) bits = Math.imul(bits ^ (bits >>> shift), 0x2c1b3c6d);
  return (bits >>> 0) / 2 ** 32;
}

/** Half are photos with 20 raw keys, half are pages with 4. As in real text, a few words are very common. */
function recordOf(at: number, host: string): FileRecord {
  let purpose = 0;
  const below = (limit: number): number => Math.floor(chance(at, purpose++) * limit);
  const words = (length: number): string =>
    Array.from({ length }, () => `word${Math.floor(20_000 ** chance(at, purpose++))}`).join(' ');
  const time = new Date(Date.UTC(2005, 0) + below(20 * 365 * 86_400) * 1000).toISOString();
  const [title, description, author] = [words(3), words(8), `Author ${below(20_000)}`];
  const tags = [`tag${below(10_000)}`, `topic${below(20)}`];
  const date = time.slice(0, 19);
  const fields: Fields = { title, creator: [author], tags, date };
  const [miner, mime, name] =
    at % 2 === 0
      ? ['exif', 'image/jpeg', `IMG_${at}.jpg`]
      : ['html', 'text/html', `page-${at}.html`];
  let raw: Raw = { title, description, author, keywords: tags.join(', ') };
  if (miner === 'exif') {
    const [make, model] = [`Maker${below(8)}`, `Model ${below(200)}`];
    const [latitude, longitude] = [(below(12e5) - 6e5) / 1e4, (below(36e5) - 18e5) / 1e4];
    Object.assign(fields, { make, model, width: 6000, height: 4000, latitude, longitude });
    fields.rating = below(6);
    raw = {
      Make: make,
      Model: model,
      Artist: author,
      ImageDescription: title,
      Keywords: tags,
      DateTimeOriginal: date.replaceAll('-', ':').replace('T', ' '),
      ExposureTime: 1 / (1 + below(2000)),
      FNumber: 2.8,
      ISO: 100 << below(6),
      Flash: 16,
      FocalLength: 18 + below(200),
      LensModel: '24-70mm F2.8',
      Software: 'Firmware 1.2',
      Orientation: 1,
      XResolution: 300,
      YResolution: 300,
      ColorSpace: 1,
      GPSLatitude: latitude,
      GPSLongitude: longitude,
      SerialNumber: `SN${below(10_000)}`,
    };
  } else Object.assign(fields, { description, language: 'en' });
  const sources: FileRecord['sources'] = {};
  for (const field in fields) sources[field] = [miner];
  return {
    id: at + 1,
    host,
    path: `/data/${Math.floor(at / 10_000)}/${Math.floor(at / 100) % 100}/${name}`,
    size: below(10_000_000),
    mtime: time,
    indexed: new Date().toISOString(),
    mime,
    fields,
    sources,
    raw: { [miner]: raw },
    errors: [],
  };
}

/** One host after the other, each through one store, as a first scan feeds it. Gives the seconds. */
async function fill(url: string, scratch: string): Promise<number> {
  const started = performance.now();
  const share = Math.ceil(ROWS / HOSTS.length);
  for (const [nth, host] of HOSTS.entries()) {
    const store = await postgresStore({ url }, { host, scratch });
    for (let at = nth * share; at < Math.min((nth + 1) * share, ROWS); at++) {
      await store.store(recordOf(at, host));
      if (at % 50 === 0) await new Promise(setImmediate);
    }
    await store.finish();
    await store.close?.();
  }
  return (performance.now() - started) / 1000;
}

async function timeQueries(url: string): Promise<Figure[]> {
  const source = await openPostgresSource(url);
  async function run(query: Query): Promise<[ms: number, hits: number]> {
    const [started, hits] = [performance.now(), []] as [number, FileRecord[]];
    for await (const record of source.find(query)) hits.push(record);
    return [performance.now() - started, hits.length];
  }
  const figures: Figure[] = [];
  for (const [name, text] of Object.entries(QUERIES)) {
    const query = parseQuery(text, { fields: COMMON_FIELDS, now: 0, pathsOf: (path) => [path] });
    const runs = [];
    while (runs.length < RUNS) runs.push(await run(query));
    const [value = NaN, hits] = runs.sort(([a], [b]) => a - b)[RUNS >> 1] ?? [];
    if (!hits) throw new Error(`${text} finds nothing, so its time says nothing`);
    const title = `PostgreSQL query on ${ROWS.toLocaleString('en')} rows: ${name} (${hits} hits)`;
    figures.push({ name: title, value, unit: 'ms', target: { atMost: 50 } });
  }
  await source.close();
  return figures;
}

export default async function benchPostgres(scratch: string): Promise<Figure[]> {
  const server = await PostgresServer.create({ settings: SETTINGS });
  try {
    const database = await server.createDatabase();
    const url = server.urlOf(database);
    const rate = ROWS / (await fill(url, scratch));
    // Autovacuum does this by itself within minutes of a fill.
    await server.query(database, 'vacuum analyze');
    const [sizes] = await server.query<{ rows: string; indexes: string }>(
      database,
      `select pg_table_size('metamine.records') as rows, pg_indexes_size('metamine.records') as indexes`,
    );
    return [
      {
        name: 'Records into PostgreSQL',
        value: rate,
        unit: 'records/s',
        target: { atLeast: 5000 },
      },
      { name: 'PostgreSQL table, a row', value: Number(sizes?.rows) / ROWS, unit: 'bytes' },
      { name: 'PostgreSQL indexes, a row', value: Number(sizes?.indexes) / ROWS, unit: 'bytes' },
      ...(await timeQueries(url)),
    ];
  } finally {
    await server.remove();
  }
}
