import { expect, onTestFinished, test } from 'vitest';
import { library, metamine } from '../api/library.js';
import { jpeg } from '../support/images.js';

test('each scribe says which fields it can write for a file', async () => {
  const box = library({ 'a.jpg': jpeg(), 'b.txt': 'text' });
  const config = { fields: { client: 'text' }, scribes: { index: false } };
  const workspace = await metamine.openWorkspace({ index: box.index, config });
  onTestFinished(() => workspace.close());
  const byScribe = async (path) =>
    Object.fromEntries((await workspace.writableFields(path)).map((one) => [one.scribe, one]));

  const photo = await byScribe(box.at('a.jpg'));
  expect(Object.keys(photo).slice(0, 3)).toEqual(['embedded', 'xattr', 'sidecar']);
  expect(photo.index).toBeUndefined();
  expect(photo.embedded).toMatchObject({
    fields: expect.arrayContaining(['title', 'rating', 'latitude']),
    readOnlyFields: expect.arrayContaining(['width', 'height']),
    takesAnyField: false,
  });
  expect(photo.embedded.fields).not.toContain('width');
  expect(photo.sidecar).toMatchObject({
    fields: expect.arrayContaining(['client']),
    takesAnyField: true,
  });

  expect((await byScribe(box.at('b.txt'))).embedded).toBeUndefined();
  expect(Object.keys(await byScribe(box.tree))).toEqual(['attribute']);
  await expect(metamine.writableFields(box.at('c'), box.location)).rejects.toMatchObject({
    code: 'NOT_FOUND',
  });
});
