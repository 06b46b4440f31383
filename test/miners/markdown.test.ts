import { expect, test } from 'vitest';
import markdown from '../../miners/markdown/index.js';
import { mineContent } from '../support/mine.js';
import { aliasBomb, SAVED_AS } from './companions.js';

const mine = (text, settings) => mineContent(markdown, 'a.md', text, settings);

test.each(SAVED_AS)('reads front matter in %s', async (_, save) => {
  const text = '---\nTitle: Café €5\nauthor:\n  name: A\nkeywords: [007]\nlayout: post\n---\n';
  const { fields, raw, errors } = await mine(save(text));
  expect(fields).toEqual({ title: 'Café €5', creator: ['A'], tags: ['007'] });
  expect(raw.layout).toBe('post');
  expect(errors).toEqual([]);
});

test.each([
  ['a closing line of dots', '---\ntitle: é\n...\ntitle: body\n'],
  ['blank lines and trailing spaces', '\n--- \n\ntitle: é\n--- \n'],
  ['more than the first block', `---\nnote: ${'é'.repeat(100_000)}\ntitle: é\n---\n`],
  ['a body in another encoding', Buffer.from('---\ntitle: \xc3\xa9\n---\n\xe9', 'latin1')],
])('reads front matter with %s', async (_, text) => {
  expect(await mine(text)).toMatchObject({ fields: { title: 'é' }, errors: [] });
});

test.each([
  '# Heading\n\n---\ntitle: no\n---\n',
  '---\n\nProse.\n',
  '---\nProse.\n\n---\nMore.\n',
  '---\n# Heading\n\n- a\n- b\n\n---\n',
  '---\nNote: this is\nprose.\n---\n',
  '---\n\nAuthor: a word that\nstarts a sentence.\n---\n',
  '----\ntitle: no\n----\n',
  `---\n\n${'Prose.\n'.repeat(20_000)}`,
])('%.40j has no front matter', async (text) => {
  expect(await mine(text)).toEqual({ mime: 'text/markdown' });
});

test("faults have the file's line numbers", async () => {
  expect(await mine('\n---\ntitle: kept\ntags: [a\ndate: 01/02/2024\n---\n')).toMatchObject({
    fields: { title: 'kept' },
    errors: [expect.stringMatching(/^line 4: /), expect.stringMatching(/^line 5: .*ambiguous/)],
  });
});

test('refuses front matter that is unclosed, too long or a bomb', async () => {
  await expect(mine('---\ntitle: a\n\nProse.\n')).rejects.toThrow('never closed');
  const long = `---\ntitle: ${'a'.repeat(9000)}\n---\n`;
  await expect(mine(long, { limits: { block: 5000 } })).rejects.toThrow('limits.block');
  const { errors } = await mine(`---\n${aliasBomb()}---\n`);
  expect(errors).toEqual([expect.stringMatching('aliases expand')]);
});
