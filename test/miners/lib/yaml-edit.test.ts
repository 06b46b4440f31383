import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { editMeta } from '../../../miners/sidecar/scribe-meta.js';
import { COMMON_FIELDS } from '../../../src/model/fields.js';
import { DEFAULT_LIMITS } from '../../../src/model/limits.js';

const context = { fields: COMMON_FIELDS, limits: DEFAULT_LIMITS };
const edit = async (text, changes) =>
  (await editMeta(Buffer.from(text), changes, context)).content?.toString();

test.each([
  [
    '# top\nb:   1.10\ntitle: Old # why\n\n# end\na: 007\n',
    { title: 'New' },
    '# top\nb:   1.10\ntitle: New # why\n\n# end\na: 007\n',
  ],
  [
    'tags:\n- a # first\n- b\n# next\nx: y',
    { tags: ['a', 'c'] },
    'tags:\n- a # first\n- c\n# next\nx: y\n',
  ],
  ['tags:\n  - a\n# next\nx: y\n', { tags: null }, '# next\nx: y\n'],
  ['Keywords: [a, b]\nsubject: c\n', { tags: ['a', 'c'] }, 'Keywords: [a, c]\n'],
  ['---\nauthor:joe\n...\n', { title: 'null' }, '---\nauthor:joe\ntitle: "null"\n...\n'],
  [
    '  a: b\n  title: |\n    one\n    two\n\n  c: d\n',
    { title: 'x', rating: 4 },
    '  a: b\n  title: x\n\n  c: d\n  rating: 4\n',
  ],
  ['title:\nx: y\n', { title: 'A' }, 'title: A\nx: y\n'],
  ['\ntitle: a\n', { title: 'A' }, '\ntitle: A\n'],
  ['comment: c\ndescription: d\n', { description: 'e' }, 'comment: c\ndescription: e\n'],
  ['a: b\r\n', { title: '~' }, 'a: b\r\ntitle: "~"\r\n'],
  [
    '{\n  "n": 1.10,\n  "title": "a"\n}\n',
    { title: null, tags: ['b'] },
    '{\n  "n": 1.10,\n  "tags": ["b"]\n}\n',
  ],
  ['# only\ntitle: a\n', { title: null }, '# only\n'],
  ['---\ntitle: a\n', { title: null }, undefined],
  ['{"title": "a"}', { title: null }, undefined],
])('%j with %j', async (text, changes, expected) => {
  expect(await edit(text, changes)).toBe(expected);
});

test.each([
  ['title: [a\n', /line 1/],
  ['just words\n', /expected "key: value"/],
  ['title: &t a\nother: *t\n', /would alter other/],
  ['{ title: a, # why\n  b: c }', /comments/],
])('%j is not overwritten', async (text, cause) => {
  await expect(edit(text, { title: 'New' })).rejects.toThrow(cause);
});

test('any text reads back as that text, also for a parser with types', async () => {
  const unit = fc.constantFrom(
    ...'a1 .-:#"\'\\\n\t~[]{},&*!|>%@é東\u2028\x85\x1b',
    'null',
    '---',
    'true',
  );
  const texts = fc
    .string({ unit, minLength: 1 })
    .map((text) => text.trim())
    .filter(Boolean);
  const property = fc.asyncProperty(texts, texts, async (title, tag) => {
    const edited = await edit('tags: [x]\n', { title, tags: [tag], genre: [tag] });
    expect(parse(edited)).toEqual({ tags: [tag], title, genre: [tag] });
  });
  await fc.assert(property, { seed: 5, numRuns: 400 });
});
