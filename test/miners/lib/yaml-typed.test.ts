import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readEntries } from '../../../miners/lib/typed-keys.js';
import { readYaml } from '../../../miners/lib/yaml/read.js';
import { editMeta } from '../../../miners/sidecar/scribe-meta.js';
import { contextOf } from '../companions.js';

const context = contextOf();
const edit = async (text, changes) =>
  String((await editMeta(Buffer.from(text), changes, context)).content);

async function read(text) {
  const { fields, errors } = readEntries(await readYaml(text, context), context.fields, true);
  expect(errors).toEqual([]);
  return fields;
}

const TYPED = [
  ...['Invoice #42 from Acme', '#7', 'C# and F#', "Ann's #1", '&c and other poems', '&c.', '& Co'],
  ...[
    '[Letter] to the mayor',
    '[Untitled]',
    '[Letter, undated]',
    '[[Wiki page]] copy',
    '{draft} 2',
  ],
  ...['"Dunes" by night', '"A" or "B"', "'Tis the season", "'68", '"Dunes" #2', '"open'],
  ...['Dune: Part Two', 'Note:', '*NSYNC live', '*new*', '!urgent job', '@home', '`ls` output'],
  ...['% of total', '> 5 items', '| pipe', '- dash', '10\xa0km'],
];

test.each(TYPED)('%s is read as typed, and an edit beside it leaves it', async (title) => {
  expect(await read(`title: ${title}\nalbum: A`)).toEqual({ title, album: 'A' });
  expect(await read(`title:\xa0${title}  # a comment\n`)).toEqual({ title });
  const typed = `title: ${title}\nalbum: A\nauthor:joe\n`;
  expect(await edit(typed, { album: 'B' })).toBe(typed.replace('album: A', 'album: B'));
  expect(await read(await edit(typed, { title: 'New' }))).toMatchObject({ title: 'New' });
});

test.each([
  ['tags: #letters #town', { tags: ['#letters', '#town'] }],
  ['tags: [#a, b #2] # why', { tags: ['#a', 'b #2'] }],
  ['tags: "Reed, Ann", "b"', { tags: ['Reed, Ann', 'b'] }],
  ['tags:\n- Box #1\n- [sic] a # why\n- &c', { tags: ['Box #1', '[sic] a', '&c'] }],
  ['tags:\n\xa0\xa0-\xa0a\n\xa0\xa0- b', { tags: ['a', 'b'] }],
  ['tags: #old ones\n  - a', { tags: ['a'] }],
  ['tags: #old\n- a', { tags: ['a'] }],
  ['tags: [a, # first\n  b]', { tags: ['a', 'b'] }],
  ['tags: [\n  "a #1",\n  b\n]', { tags: ['a #1', 'b'] }],
  ['title\xa0: a', { title: 'a' }],
  ['title: "a # b" #why', { title: 'a # b' }],
  ['title: "a\n  b: c #1"', { title: 'a b: c #1' }],
  ['title: Invoice #42\n  and #43', { title: 'Invoice #42 and #43' }],
  ['title: |\n  a: "b" #1\n  - &c\nalbum: #2', { title: 'a: "b" #1\n- &c', album: '#2' }],
  ['title: &t a\nalbum: *t', { title: 'a', album: 'a' }],
  ['title: !!str 1', { title: '1' }],
  ['rating: 4 #good', { rating: 4 }],
  ['shelf:\n  box: #7\n  row: [a] b', { 'shelf.box': '#7', 'shelf.row': '[a] b' }],
  ['creator:\n  - name: Ann #2\n    role: x', { creator: ['Ann #2'] }],
  ['{ "title": "a #1",\n  "tags": ["b"] }', { title: 'a #1', tags: ['b'] }],
])('reads %j', async (text, fields) => {
  expect(await read(text)).toEqual(fields);
});

test('a comment does not become a part of the new value before it', async () => {
  expect(await edit('title: "a" #why\n', { title: 'b' })).toBe('title: b # why\n');
});

test('what the scribe writes reads back, beside typed lines', async () => {
  const sign = fc.constantFrom(...'a1 #&*![]{}"\':,-|>\xa0\n');
  const text = fc.string({ unit: sign, maxLength: 8 }).map((it) => it.trim());
  const value = text.filter(Boolean);
  const roundTrip = fc.asyncProperty(value, value, async (title, tag) => {
    const typed = 'box: #7 &c\ntags:\n  - Box #1\n';
    const edited = await edit(typed, { title, tags: ['Box #1', tag] });
    expect(await read(edited)).toEqual({ box: '#7 &c', title, tags: ['Box #1', tag] });
  });
  await fc.assert(roundTrip, { seed: 1, numRuns: 300 });
});
