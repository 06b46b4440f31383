import { afterAll, beforeAll, expect, test } from 'vitest';
import { hitForPeople } from '../../../src/cli/hits.js';
import { usualLanguages } from '../../../src/fulltext/search/forms.js';
import { snippetOf } from '../../../src/fulltext/search/snippet.js';
import { jsonLines, sandbox } from '../../support/sandbox.js';
import { indexWithTexts, marked } from '../../support/text-cache.js';

const filler = (words) => 'lorem ipsum '.repeat(words / 2);
const pages = (...texts) => texts.map((text, at) => ({ text, page: at + 1 }));

const FORMS = [
  ['running', 'She runs to the shop', 'The runner has a rune'],
  ['city', 'All of the cities', 'The citizen'],
  ['hope', 'We are hoping for it', 'We are hopping to it'],
  ['haus', 'Die Häuser sind alt', 'Der Haushalt ist klein'],
  ['Verträge', 'Das ist der Vertrag', 'Das ist der Vertreter'],
  ['baum', 'Alte Bäume', 'Alte Baumwolle'],
  ['cheval', 'Les chevaux sont dans le pré', 'Le chevalier est là'],
  ['manger', 'Les pommes sont mangées', 'Le manguier est vert'],
  ['canción', 'Las canciones del verano', 'El canciller y los otros'],
  ['книга', 'Он пришёл с книгами', 'Это книжник'],
  ['красная', 'Вот красный дом', 'Вот краска'],
];

let box;
beforeAll(async () => {
  box = await indexWithTexts({
    often: { text: `${'otter '.repeat(9)}${filler(100)}` },
    once: { text: `otter ${filler(108)}` },
    long: { text: pages('otter', ...Array(20).fill(filler(200))) },
    form: { text: `${'otters '.repeat(3)}${filler(4000)}` },
    titled: { title: 'The Otter', text: filler(10) },
    tagged: { head: '<meta name="keywords" content="otter">' },
    'an otter': {},
    exact: { text: `walked ${filler(100)}` },
    inflected: { text: `walking walks walking ${filler(100)}` },
    heading: { title: 'Jumping beans' },
    'twin b': { text: 'gemini' },
    'twin a': { text: 'gemini' },
    paged: {
      text: pages('a heron alone', `${filler(300)} Héron and\n\tibis ${filler(300)} ebb`, 'tide'),
    },
    packed: {
      text: [{ text: 'outer' }, { text: 'a \x1b[2J kiwi\u202e', part: 'in.zip/\x07.txt' }],
    },
    hyphened: {
      text: { text: 'It is a farfetched tale.', otherReadings: 'is a far-fetched tale.', page: 4 },
    },
    english: { text: 'The chat was about the rates of it' },
    ...Object.fromEntries(
      FORMS.flatMap(([, related, other], at) => [
        [`related${at}`, { text: related }],
        [`other${at}`, { text: other }],
      ]),
    ),
  });
});
afterAll(() => box.remove());

test('titles, tags and names come first, then texts by how much of them is the word', async () => {
  const order = ['titled', 'tagged', 'an otter', 'often', 'once', 'long', 'form'];
  expect(await box.ranked('otter')).toEqual(order);
  expect(await box.ranked('otter', { limit: 2 })).toEqual(order.slice(0, 2));
  expect(await box.ranked('otter', { sort: 'name' })).toEqual(order.toSorted());
});

test.each([
  ['walked', ['exact', 'inflected']],
  ['"walked"', ['exact']],
  ['content:walked', ['exact']],
  ['jump', ['heading']],
  ['gemini', ['twin a', 'twin b']],
  ['name:twin', ['twin a', 'twin b']],
  ['otter -lorem', ['tagged', 'an otter']],
  ['otter lorem title:the', ['titled']],
  // `chatte` is a form of `chat` only in French.
  ['chatte', []],
])('%s gives %j', async (query, names) => {
  expect(await box.ranked(query)).toEqual(names);
});

test('a rare word counts for more than a common one', async () => {
  expect((await box.ranked('lorem OR gemini')).slice(0, 2)).toEqual(['twin a', 'twin b']);
});

test.each(FORMS.map((row, at) => [...row.slice(0, 2), at]))(
  '%s finds "%s"',
  async (word, _, at) => {
    expect(await box.ranked(word)).toEqual([`related${at}`]);
  },
);

test('the languages are those of the config, or else of the locale and the texts', async () => {
  const inLanguages = (...languages) => ({ config: { text: { languages } } });
  expect(await box.ranked('haus', inLanguages('english'))).toEqual([]);
  expect(await box.ranked('haus', inLanguages('german'))).toEqual(['related3']);
  expect(usualLanguages({ LANG: 'de_AT.UTF-8' })).toEqual(['english', 'german']);
  expect(usualLanguages({ LC_ALL: 'C', LANG: 'de_AT' })).toEqual(['english']);
});

test.each([
  ['heron ibis', /^….* \[Héron\] and \[ibis\] lorem.*…$/, { page: 2 }],
  ['alone', /^a heron \[alone\]$/, { page: 1 }],
  ['"ebb tide"', /\[ebb tide\]$/, { page: 2 }],
  ['ebb', /\[ebb\]$/, { page: 2 }],
  ['kiwi', /^a \[2J \[kiwi/, { part: 'in.zip/\x07.txt' }],
  ['"far fetched"', /^is a \[far-fetched\] tale.$/, { page: 4 }],
  ['content:far-f?tched', /\[far-fetched\]/, { page: 4 }],
  ['jump', /^\[Jumping\] beans$/, {}],
  ['name:heading', /^$/, {}],
])('the snippet for %s', async (query, snippet, place) => {
  const [hit] = await box.hits(query);
  expect(marked(hit)).toMatch(snippet);
  expect({ page: hit.page, part: hit.part }).toEqual(place);
});

test.each([
  ['in der Straße.', 'strasse', 'in der [Straße].'],
  ['Herr Müller', 'herr mueller', '[Herr Müller]'],
  ['see AnnualReport2019', 'report', 'see Annual[Report]2019'],
  ['これは東京タワーです', '東 京', 'これは[東京]タワーです'],
  ['“it’s cafe\u0301”', 'cafe', '“it’s [cafe\u0301]”'],
  ['sunset, sunrise', '*set', '[sunset], sunrise'],
  ['a b c d', 'a * d', '[a] b c [d]'],
])('in %s, %s is marked as it is written', (text, words, expected) => {
  expect(marked(snippetOf(text, [{ words: words.split(' '), forms: [] }])!)).toBe(expected);
});

test('a snippet stays short and whole, whatever is around the match', () => {
  for (const text of [`${'😀'.repeat(500)} word ${'😀'.repeat(500)}`, `word${'x'.repeat(9000)}`]) {
    const { snippet } = snippetOf(text, [{ words: ['word*'], forms: [] }])!;
    expect(snippet).toMatch(/^[^\ufffd]{80,330}$/u);
    expect(snippet).toContain('word');
  }
});

test('on a terminal, only our own codes steer it', async () => {
  const [hit] = await box.hits('kiwi');
  const shown = hitForPeople(hit, true);
  expect(shown).toContain('\x1b[1;31mkiwi');
  expect(shown.replace(/\p{Cc}\[[\d;]+m|\n/gu, '')).not.toMatch(/[\p{Cc}\u202e]/u);
});

test('the command prints hits for programs, and refuses what it cannot do', async () => {
  const { run, ok } = sandbox();
  const search = (...args) => ok('--index', box.index, 'search', ...args);
  const [json, columns, paths, refused, unindexed] = await Promise.all([
    search('alone', '--json'),
    search('alone'),
    search('gemini', '-twin', 'OR', 'alone', '-0'),
    run('search', 'alone', '--from', `postgres:///none?host=${box.home}`),
    run('search', 'alone'),
  ]);
  const path = `${box.tree}/paged.html`;
  expect(jsonLines(json)).toMatchObject([
    { record: { path }, score: expect.any(Number), snippet: 'a heron alone', page: 1 },
  ]);
  expect(columns).toBe(`${path}\tpage 1\ta heron alone\n`);
  expect(paths).toBe(`${path}\0`);
  expect(refused).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('cannot connect to PostgreSQL'),
  });
  expect(unindexed.stderr).toContain('there is no index');
});
