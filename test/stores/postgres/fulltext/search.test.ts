/** A database must answer as the index that fed it does. */
import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { Browser } from '../../../../src/browse/browser.js';
import { IndexReader } from '../../../../src/db/reader.js';
import { TextSender } from '../../../../src/fulltext/send.js';
import { count } from '../../../../src/index.js';
import { EVERYTHING } from '../../../../src/query/tree.js';
import postgresStore from '../../../../stores/postgres/index.js';
import { usePostgres } from '../../../support/postgres.js';
import { all } from '../../../support/queries.js';
import { indexWithTexts, marked } from '../../../support/text-cache.js';

const postgres = usePostgres();

const LONG = 'long'.repeat(700);
const WORDS =
  `the and der und invoice invoices invoicing Rechnung Rechnungen Müller Mueller café CAFE
  Straße heatPump heat pump mp3 2024 東京 京都 タワー книга книги l'été o'clock a\\b x&y!z 😀 ${'q'.repeat(45)}`.split(
    /\s+/,
  );
const word = fc.constantFrom(...WORDS);
const sentence = fc
  .array(word, { minLength: 1, maxLength: 14, size: 'max' })
  .map((words) => words.join(' '));
const section = fc.record(
  {
    text: sentence,
    page: fc.integer({ min: 1, max: 9 }),
    part: fc.constantFrom('a.txt', 'b\\"ü.txt'),
  },
  { requiredKeys: ['text'] },
);
const document = fc.record({
  text: fc.array(section, { maxLength: 4 }),
  title: fc.oneof(fc.constant(''), word),
});
const RANDOM = fc.sample(document, { seed: 16, numRuns: 30 });

const numbered = (length) => Array.from({ length }, (_, at) => `w${at}`).join(' ');
const FILES = {
  ...Object.fromEntries(RANDOM.map((file, at) => [`random${at}`, file])),
  repeats: { text: `${'again '.repeat(17_000)}at last` },
  varied: { text: `${numbered(110_000)} finally` },
  long: { text: `before ${LONG}a after\0zero` },
  pages: {
    text: [
      { text: 'alpha opens with notice', page: 1 },
      { text: 'period and omega', page: 2 },
    ],
  },
  hyphened: { text: { text: 'a wellknown fact', otherReadings: 'a well known fact' } },
  titled: { title: 'Omega' },
};

let files, from;

async function sendAs(host, url) {
  const store = await postgresStore({ url }, { host, scratch: files.home });
  const db = await IndexReader.open(files.index);
  const source = (await IndexReader.open(files.index)).toSource();
  for await (const record of source.find(EVERYTHING)) await store.store(record);
  await store.finish();
  await new TextSender({
    index: files.index,
    db,
    store: store.textStore,
    hasRecords: () => true,
  }).run();
  await Promise.all([store.close(), source.close(), db.close()]);
}

beforeAll(async () => {
  files = await indexWithTexts(FILES);
  from = (await postgres.database()).url;
  await sendAs('one', from);
});
afterAll(() => files?.remove());

const shown = (hits) => hits.map(({ name, page, part, ...hit }) => [name, page, part, marked(hit)]);

it.each(
  [
    ['"again at last"', ['repeats']],
    ['"w109999 finally"', ['varied']],
    ['w77*', ['varied']],
    [`${LONG}a`, ['long']],
    [`${LONG}b`, []],
    ['"after zero"', ['long']],
    ['"notice period"', ['pages']],
    ['alpha content:omega', ['pages']],
    ['"well known"', ['hyphened']],
    [`"alpha') | !('x"`, []],
  ].map(([query, names]) => ({ start: query.slice(0, 30), query, names })),
)('finds content:$start', async ({ query, names }) => {
  expect(await files.ranked(`content:${query}`, { from })).toEqual(names);
});

it('ranks a title first, and quotes with page and marks', async () => {
  expect(shown(await files.hits('omega', { from }))).toEqual([
    ['titled', undefined, undefined, '[Omega]'],
    ['pages', 2, undefined, 'period and [omega]'],
  ]);
});

it('gives the hits of the index, with their scores and snippets', async () => {
  const plain = fc.constantFrom(...WORDS.filter((one) => /^[\p{L}\d]+$/u.test(one)));
  const held = RANDOM.map(({ text }) => text.flatMap((one) => one.text.split(' '))).filter(
    (words) => words.length > 6,
  );
  const run = fc
    .tuple(fc.constantFrom(...held), fc.nat(40), fc.integer({ min: 2, max: 6 }))
    .map(([words, at, length]) => words.slice(at % (words.length - 1)).slice(0, length));
  const value = fc.oneof(
    plain,
    plain,
    fc.array(word, { minLength: 1, maxLength: 2 }).map((words) => JSON.stringify(words.join(' '))),
    run.map((words) => JSON.stringify(words.join(' '))),
    run.map((words) =>
      JSON.stringify(words.join(' ').replaceAll('heatPump', 'heat pump').replaceAll('ü', 'ue')),
    ),
    plain.map((one) => `${one.slice(0, 3)}*`),
    plain.map((one) => `*${one.slice(1)}`),
    plain.map((one) => `${one[0]}?${one.slice(2)}`),
    fc.tuple(plain, plain).map(([a, b]) => `${a.slice(0, 3)}*-${b}`),
  );
  const condition = fc
    .tuple(fc.constantFrom('', '', 'content:', '-content:'), value)
    .map((parts) => parts.join(''));
  const query = fc.oneof(
    condition,
    fc.tuple(condition, fc.constantFrom(' ', ' OR '), condition).map((parts) => parts.join('')),
  );
  let found = 0;
  for (const text of [
    'has:content',
    '-has:content',
    ...fc.sample(query, { seed: 7, numRuns: 50 }),
  ]) {
    const asked = `${text} random*`;
    const options = { sort: 'path' };
    const [local, remote] = [
      await files.hits(asked, options),
      await files.hits(asked, { ...options, from }),
    ];
    expect(shown(remote), text).toEqual(shown(local));
    remote.forEach(({ score }, at) => expect(score, text).toBeCloseTo(local[at].score, 2));
    found += Number(local.length > 0);
  }
  expect(found).toBeGreaterThan(30);
  expect(files.notes).toEqual([]);
});

describe('with two hosts', () => {
  beforeAll(() => sendAs('two', from));

  it('counts the files of both', async () => {
    expect(await count('content:alpha', { ...files.options, from })).toBe(2);
    expect(await count('content:alpha host:two', { ...files.options, from })).toBe(1);
  });

  it('pages through their hits in the order of the ranking', async () => {
    const browser = new Browser({ ...files.options, from });
    const hits = [];
    let cursor;
    do {
      const page = await browser.page({ q: 'omega', limit: 3, cursor });
      hits.push(...page.hits);
      cursor = page.cursor;
    } while (cursor);
    const records = await all(hits.map(({ record }) => browser.record(record.id)));
    await browser.close();
    expect(records).toEqual(hits.map(({ record }) => record));
    expect(hits.map((hit) => `${hit.record.host} ${marked(hit)}`)).toEqual([
      'one [Omega]',
      'two [Omega]',
      'one period and [omega]',
      'two period and [omega]',
    ]);
  });
});
