import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { TextWriter } from '../../../src/fulltext/cache/writer.js';
import { count, duplicates, exportRecords, openCatalog, values } from '../../../src/index.js';
import { stubOf } from '../../../src/model/stub-record.js';
import { matches } from '../../../src/query/evaluate/matches.js';
import { parseQuery } from '../../../src/query/parse/parse.js';
import { all } from '../../support/queries.js';
import { sandbox } from '../../support/sandbox.js';
import { entry, indexWithTexts } from '../../support/text-cache.js';

describe('content:', () => {
  let box;
  beforeAll(async () => {
    box = await indexWithTexts({
      letter: { title: 'Notice', text: 'Sehr geehrter Herr Jürgen Müller aus der Hauptstraße 7' },
      book: {
        text: [
          { text: 'The quick brown', page: 1 },
          { text: 'fox met a zebra', page: 2 },
        ],
      },
      archive: {
        text: [
          { text: 'one ends brown', part: 'a' },
          { text: 'fox starts two', part: 'b' },
        ],
      },
      code: { text: 'see AnnualReport2019 AND "near" foo-bar own:x हिन्दी' },
      tokyo: { text: ['東京タワーは高い。'.repeat(200) + '内', '存について'] },
      blank: { text: ' -- ' },
      photo: { title: 'A zebra' },
    });
  });
  afterAll(() => box.remove());

  test.each([
    ['zebra', 'photo'],
    ['content:ZEBRA', 'book'],
    ['content:zebras', ''],
    ['content:quick content:zebra', 'book'],
    ['content:"brown fox"', 'book'],
    ['content:"fox brown"', ''],
    ['content:"quick bro"*', 'book'],
    ['content:zeb*', 'book'],
    ['content:*bra', 'book'],
    ['content:z?bra OR title:notice', 'book letter'],
    ['content:q*k-*-zebra', 'book'],
    ['content:fox -content:zebra', 'archive'],
    ['content:hauptstrasse content:muller content:mueller', 'letter'],
    ['content:"sehr geehrter herr juergen mueller aus der"', 'letter'],
    ['content:"annual report"', 'code'],
    ['content:タワー content:内存', 'tokyo'],
    ['content:京東', ''],
    ['content:हिन्दी', 'code'],
    ['has:content', 'archive book code letter tokyo'],
    ['-content:*', 'blank photo'],
    ['content:"AND \\"near\\"" content:foo-bar content:own:x', 'code'],
    ['content:"NEAR(a b)" OR content:"^" OR content:"\'; DROP TABLE words; --"', ''],
    [['content:brown fox', 'type:html'], 'book'],
  ])('%s', async (query, names) => {
    expect((await box.found(query)).join(' ')).toBe(names);
    expect(box.notes).toEqual([]);
  });

  test('is all that makes find load SQLite', async () => {
    const { start } = sandbox();
    const [plain, inText] = await Promise.all(
      ['zebra', 'content:zebra'].map(
        (query) =>
          start(['--index', box.index, 'find', query], { env: { NODE_DEBUG: 'module' } }).done,
      ),
    );
    expect(plain.stderr).not.toMatch(/sqlite|text-search/);
    expect(inText.stderr).toMatch(/sqlite/);
    expect(inText.stdout).toBe(`${box.tree}/book.html\n`);
  });

  test('takes no other operator', async () => {
    await expect(box.found('content=fox')).rejects.toThrow(/write content:/);
  });

  test('works wherever a query does', async () => {
    const [query, { options }] = ['content:fox', box];
    expect(await count(query, options)).toBe(2);
    expect(await values('ext', query, options)).toEqual([{ value: 'html', count: 2 }]);
    expect((await all(duplicates(query, options)))[0].paths).toHaveLength(2);
    const json = (await all(exportRecords('json', { ...options, query }))).join('');
    expect(json.match(/\w+(?=\.html")/g)).toEqual(['archive', 'book']);
    const catalog = await openCatalog(options);
    onTestFinished(() => catalog.close());
    expect(await all(catalog.find(query))).toHaveLength(2);
  });
});

test('a field named content is searched too, and each gap in the text is told', async () => {
  const box = await indexWithTexts({ a: { text: 'walrus' }, b: {} });
  onTestFinished(box.remove);
  const change = (work, identity = box.identity) => {
    const writer = TextWriter.follow(box.index, identity);
    work(writer);
    writer.close();
  };
  const ask = async () => [await box.found('content:walrus'), box.notes.splice(0).join('\n')];
  change((writer) => writer.putFile(entry(99, '/new', undefined, 'pending')));
  expect(await ask()).toEqual([['a'], expect.stringMatching(/incomplete: 1 file waits/)]);

  const catalog = await openCatalog({ ...box.options, config: { text: false } });
  const file = await catalog.file(join(box.tree, 'b.html'));
  await file.set({ content: 'a walrus' }).save();
  await catalog.close();
  expect(await ask()).toEqual([['a', 'b'], expect.stringMatching(/incomplete: it is behind/)]);
  expect(await box.found('fields.content:walrus content="a walrus"')).toEqual(['b']);

  change(() => undefined, 'of another index');
  expect(await ask()).toEqual([['b'], expect.stringMatching(/no text is indexed.*scan/)]);
  for (const end of ['-wal', '-shm']) rmSync(join(box.index, `text.db${end}`), { force: true });
  writeFileSync(join(box.index, 'text.db'), 'x'.repeat(5000));
  expect(await ask()).toEqual([['b'], expect.stringMatching(/text\.db is damaged/)]);
  rmSync(join(box.index, 'text.db'));
  expect(await box.ranked('walrus', { config: { text: false } })).toEqual(['b']);
  expect(box.notes).toEqual([expect.stringMatching(/text: false/)]);
});

// Each family has one kind of other wording: a text may mix two in a phrase, where a field takes one.
test.each([
  [
    ['Müller', 'Bär', 'cafe\u0301', 'Straße', '東京', '京都', '😀', 'it’s', 'ﬁx'],
    ['mueller', 'baer'],
  ],
  [['RedFox', 'XMLFox', 'FOX', 'foxes', 'ΟΔΟΣ', 'a_b', '007'], ['xml']],
])('content: finds what a field with the same text would, among %j', async (own, typed) => {
  const word = fc.constantFrom('red', 'fox', 'a', ...own);
  const gap = fc.constantFrom(' ', '\n', ', ', '-', '\u00a0', '—', '。');
  const section = fc.array(fc.tuple(word, gap), { minLength: 6, maxLength: 14 });
  const texts = fc
    .sample(fc.array(section, { minLength: 1, maxLength: 3 }), { seed: 5, numRuns: 40 })
    .map((sections) => sections.map((pairs) => `${pairs.flat().join('')} `));
  const box = await indexWithTexts(
    Object.fromEntries(texts.map((text, at) => [`n${at}`, { text }])),
  );
  onTestFinished(box.remove);
  const asked = fc.oneof(word, word, fc.constantFrom(...typed));
  const pattern = fc.constantFrom('*ox', 'f?x', 're*', '*e*', 'm*er', '?');
  const value = fc.oneof(
    fc.array(asked, { minLength: 1, maxLength: 4 }).map((words) => `"${words.join(' ')}"`),
    fc.tuple(asked, asked).map(([first, next]) => `"${first} ${Array.from<string>(next)[0]}"*`),
    fc.array(fc.oneof(pattern, asked), { minLength: 1, maxLength: 2 }).map((w) => w.join('-')),
  );
  const query = fc.oneof(
    value.map((one) => `content:${one}`),
    fc
      .tuple(value, fc.constantFrom(' ', ' -', ' OR '), value)
      .map(([one, join, other]) => `content:${one}${join}content:${other}`),
  );
  const context = { fields: { note: 'text' }, now: 0, pathsOf: () => [] } as const;
  const records = texts.map((text, at) => ({
    ...stubOf(at, 'host', `n${at}`),
    fields: { note: text.join('') },
  }));
  await fc.assert(
    fc.asyncProperty(query, async (text) => {
      const reference = parseQuery(text.replaceAll('content:', 'note:'), context);
      const expected = records.filter((record) => matches(reference, record));
      expect(await box.found(text)).toEqual(expected.map(({ path }) => path).sort());
    }),
    { seed: 11, numRuns: 120 },
  );
});
