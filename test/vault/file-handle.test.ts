import { open } from 'node:fs/promises';
import { text } from 'node:stream/consumers';
import { expect, onTestFinished, test } from 'vitest';
import { all, setUp, tree } from './support/vault.js';

async function opened(path, flags) {
  const handle = await open(path, flags);
  onTestFinished(() => handle.close());
  return handle;
}

test('a file handle is read from its position on, and stays open', async () => {
  const { files, file } = await setUp();
  const content = 'x'.repeat(600_000);
  const handle = await opened(file('a', `head${content}`));
  await handle.read(Buffer.alloc(4), 0, 4, null);
  expect(await text(await files.read(await files.add(handle)))).toBe(content);
  expect((await handle.stat()).size).toBe(600_004);
});

test('groups and documents take a file handle', async () => {
  const { groups, documents, file, out } = await setUp();
  await groups.addStream('release', 'a', await opened(file('a', 'one')));
  await groups.retrieve('release', out);
  expect(tree(out)).toEqual({ a: 'one' });
  const id = await documents.add([file('b', 'old')]);
  await documents.update(id, 'b', await opened(file('c', 'new')));
  expect(String(await documents.content(id, 'b'))).toBe('new');
});

test('a handle that cannot be read stores nothing', async () => {
  const { files, file } = await setUp();
  const [closed, writeOnly] = [await opened(file('a')), await opened(file('b'), 'a')];
  await closed.close();
  for (const handle of [closed, writeOnly])
    await expect(files.add(handle)).rejects.toMatchObject({ name: 'MetamineError', code: 'IO' });
  expect(await all(files.list())).toEqual([]);
});
