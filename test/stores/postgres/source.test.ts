import fc from 'fast-check';
import { describe, expect, it, onTestFinished } from 'vitest';
import { parseName, parseSort } from '#built/src/query/parse/names.js';
import { Queries } from '#built/src/workspace/queries.js';
import lmdbStore from '#built/stores/lmdb/index.js';
import { Conditions } from '#built/stores/postgres/conditions.js';
import { openPostgresSource } from '#built/stores/postgres/source.js';
import { usePostgres } from '../../support/postgres.js';
import * as random from '../../support/queries.js';
import { scratch } from '../../support/sandbox.js';
import { recordAt } from '../contract.js';
import { fill } from '../open.js';
import { openHost } from './open.js';

const { all, FIELDS, parse, plainFind, plainValues } = random;
const postgres = usePostgres();

async function catalogueOf(records, clauses?) {
  const database = await postgres.database(clauses);
  for (const host of new Set(records.map((record) => record.host))) {
    const own = records.filter((record) => record.host === host);
    await fill(await openHost(database.url, host), own);
  }
  const source = await openPostgresSource(database.url);
  onTestFinished(() => source.close());
  const placesOf = async (query, selection?) =>
    (await all(source.find(parse(query), selection))).map(({ host, path }) => `${host}:${path}`);
  return { ...database, source, placesOf };
}

async function indexOf(records) {
  const index = scratch();
  const store = await lmdbStore({ folder: index }, { host: 'here' });
  await fill(store, records);
  await store.close();
  const source = await Queries.at({ index }).indexSource();
  onTestFinished(() => source.close());
  return source;
}

const idsOf = (records) => records.map(({ id }) => id);

describe('random queries', () => {
  it.each([
    ['C', '', 1],
    ['Turkish', `locale_provider icu icu_locale 'tr'`, 2],
  ])('get the same answers as on LMDB, under the %s collation', async (_, clauses, seed) => {
    const drawn = fc.sample(random.randomRecord, { seed, numRuns: 120 });
    const records = [
      ...new Map(drawn.map((one, at) => [one.path, { id: at + 1, ...one }])).values(),
    ];
    const sources = [(await catalogueOf(records, clauses)).source, await indexOf(records)];
    const order = fc.tuple(random.randomSort, random.randomName, fc.integer({ min: 0, max: 150 }));
    let selective = 0;
    for (const [text, [keys, name, limit]] of fc.sample(fc.tuple(random.randomQuery, order), {
      seed,
      numRuns: 400,
    })) {
      const [query, sort] = [parse(text), parseSort(keys, FIELDS)];
      const { subject } = parseName(name, FIELDS);
      const hits = plainFind(records, query);
      if (hits.length > 0 && hits.length < records.length) selective++;
      const expected = [
        idsOf(hits),
        hits.length,
        idsOf(plainFind(hits, parse(''), sort).slice(0, limit)),
        plainValues(hits, subject).slice(0, limit),
      ];
      for (const source of sources) {
        expect(
          [
            idsOf(await all(source.find(query))),
            await source.count(query),
            idsOf(await all(source.find(query, { sort, limit }))),
            await source.values(subject, query, limit),
          ],
          `${source.constructor.name}: ${text} by ${keys}, values of ${name}`,
        ).toEqual(expected);
      }
    }
    expect(selective).toBeGreaterThan(150);
  });
});

describe('a database', () => {
  it('answers for all hosts, by path and then host', async () => {
    const records = ['b', 'a', 'B'].flatMap((host) =>
      ['/y', '/x'].map((path) => recordAt(path, 1, { host })),
    );
    const { placesOf } = await catalogueOf(records);
    expect(await placesOf('')).toEqual(['B:/x', 'a:/x', 'b:/x', 'B:/y', 'a:/y', 'b:/y']);
    expect(await placesOf('host:a in:/y')).toEqual(['a:/y']);
  });

  it('finds what lies beyond the bounds of its indexes', async () => {
    const deep = `/${'d'.repeat(200)}`.repeat(3);
    const description = Array.from({ length: 9000 }, (_, at) => `w${at}`).join(' ');
    const { placesOf, source } = await catalogueOf([
      recordAt('/wordy', 1, { fields: { description, count: 5e-324 } }),
      recordAt(`${deep}/a`, 1, { fields: { title: 'a\0b\x01', latitude: 1e-300, longitude: 0 } }),
      recordAt(`${deep}x/a`),
    ]);
    expect(await placesOf('w8999 count>0')).toEqual(['laptop:/wordy']);
    expect(await placesOf('w9000 OR has:rating')).toEqual([]);
    for (const query of [`in:${deep}`, `in:${deep}/a`, 'near:0,0,1m', 'title="a b"']) {
      expect(await placesOf(query)).toEqual([`laptop:${deep}/a`]);
    }
    const titles = await source.values({ kind: 'field', name: 'title' }, parse(''));
    expect(titles).toEqual([{ value: 'a\0b\x01', count: 1 }]);
  });

  it('lets each item of a list meet another bound', async () => {
    const counts = [['1', '9'], 1, 5];
    const { placesOf } = await catalogueOf(
      counts.map((count, at) => recordAt(`/${at}`, 1, { fields: { count } })),
    );
    expect(await placesOf('count>4 count<6')).toEqual(['laptop:/0', 'laptop:/2']);
    expect(await placesOf('count>6 count<4')).toEqual(['laptop:/0']);
  });

  it("takes SQL's own characters as text", async () => {
    const title = `'); drop table x; -- $1 %_\\ & | ! :*`;
    const { placesOf } = await catalogueOf([
      recordAt('/a', 1, { fields: { title } }),
      recordAt('/b'),
    ]);
    expect(await placesOf(`title="${title.slice(0, 24)}"*`)).toEqual(['laptop:/a']);
    expect(await placesOf('title="%"*')).toEqual([]);
  });

  it('lists the fields that are in use now', async () => {
    const fields = { tags: ['a'], count: 3, note: 'x', gone: 'y' };
    const { url, source } = await catalogueOf([recordAt('/a', 1, { fields })]);
    expect(await source.fields(['count'])).toEqual({ count: 'number' });
    const later = recordAt('/a', 2, { fields: { tags: ['a'], count: 'many', note: 4 } });
    await fill(await openHost(url), [later]);
    expect(await source.fields()).toEqual({ tags: 'multi', count: 'text', note: 'number' });
  });

  it('streams one moment, and may be left early', async () => {
    const records = Array.from({ length: 1200 }, (_, at) => recordAt(`/${at}`));
    const { sql, source } = await catalogueOf(records);
    for (let round = 0; round < 12; round++) {
      for await (const record of source.find(parse(''))) if (record) break;
    }
    let seen = 0;
    for await (const record of source.find(parse(''))) {
      if (record && seen++ === 0) await sql('delete from metamine.records');
    }
    expect([seen, await source.count(parse(''))]).toEqual([1200, 0]);
  });

  it.each([
    ...['fox', 'title:fo*', 'tags=a', 'rating>=4', 'date:2019', 'size>7', 'mtime>-1d', 'id=7'],
    ...['has:errors', 'host:nas', 'near:48,2,5km', 'html::author:x', 'fox OR size>7', 'in:/a'],
  ])('has an index for %s', async (text) => {
    const conditions = new Conditions();
    const statement = `explain select record from metamine.records where ${conditions.of(parse(text))}`;
    const plan = await (await indexed()).sql(statement, conditions.values);
    expect(JSON.stringify(plan)).toMatch(/Index Cond/);
    expect(JSON.stringify(plan)).not.toMatch(/Seq Scan on records/);
  });
});

let planned;

/** A database in which the planner takes any index that applies. */
async function indexed() {
  if (!planned) {
    planned = await catalogueOf([recordAt('/a')]);
    await planned.sql(`alter database ${planned.name} set enable_seqscan = off`);
  }
  return planned;
}
