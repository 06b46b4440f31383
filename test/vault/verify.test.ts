import { readFileSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { setUp, tree } from './support/vault.js';

const ID = 'a5d0c3f1-2b4e-4c6a-9e8d-0123456789ab';
const FILE = `a/5/d/${ID}`;

async function filled() {
  const made = await setUp({ compress: true });
  await made.files.add(made.file('a'), { uuid: ID });
  await made.documents.put(await made.documents.add(made.file('a')), made.file('b'));
  await made.groups.add('t', made.file('c'));
  return made;
}

const HARM = {
  removed: (path) => rmSync(path, { recursive: true }),
  changed: (path) => writeFileSync(path, 'z'),
  inflated: (path) => writeFileSync(path, '{"first":1,"last":1e15}'),
  truncated: (path) => truncateSync(path, 12),
  misdirected: (path) =>
    writeFileSync(path, readFileSync(path, 'utf8').replace('"stored": "', '$&../')),
};

test.each([
  [FILE, 'changed', 'damaged', `file ${ID}`],
  [FILE, 'removed', 'missing', `file ${ID}`],
  [`${FILE}.meta`, 'truncated', 'damaged', `file ${ID}`],
  [`${FILE}.meta`, 'removed', 'missing', `file ${ID}`],
  ['001/001/a', 'changed', 'damaged', 'document 1, revision 1, a'],
  ['001/002/b', 'removed', 'missing', 'document 1, revision 2, b'],
  ['001/002/.b.meta', 'removed', 'missing', 'document 1, revision 2, b'],
  ['001/002', 'removed', 'missing', 'document 1, revision 2'],
  ['001/001/.manifest.json', 'removed', 'missing', 'document 1, revision 1'],
  ['001/.revisions.json', 'changed', 'damaged', 'document 1'],
  ['001/.revisions.json', 'inflated', 'damaged', 'document 1'],
  ['.vault/documents.json', 'changed', 'damaged', 'the document counter'],
  ['groups/t/c.gz', 'truncated', 'damaged', 'group t, c'],
  ['groups/t/.manifest.json', 'misdirected', 'damaged', 'group t'],
])('%s, %s, is named as %s', async (place, harm, kind, subject) => {
  const { vault, folder } = await filled();
  HARM[harm](join(folder, place));
  expect((await vault.verify()).problems).toMatchObject([
    { kind, subject, path: join(folder, place) },
  ]);
});

test('damaged content is never handed out as sound, and can be removed', async () => {
  const { vault, files, documents, folder, out } = await filled();
  for (const place of [FILE, '001/002/b']) HARM.changed(join(folder, place));
  await expect(text(await files.read(ID))).rejects.toThrow('checksum differs');
  await expect(documents.revert(1, 2)).rejects.toThrow('checksum differs');
  await expect(documents.retrieve(1, out)).rejects.toThrow('checksum differs');
  expect(tree(out)).toEqual({});
  await files.remove(ID);
  await documents.remove(1);
  expect(await vault.verify()).toEqual({ intact: 1, unchecked: 0, problems: [] });
});
