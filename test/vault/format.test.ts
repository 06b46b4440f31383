import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { openVault } from '../../src/vault/index.js';
import { PROJECT, scratch } from '../support/sandbox.js';
import { all, tree } from './support/vault.js';

const ID = 'a5d0c3f1-2b4e-4c6a-9e8d-0123456789ab';

test('a vault of format 1 opens whole, verifies and takes more', async () => {
  const [folder, out] = [scratch(), scratch()];
  cpSync(join(PROJECT, 'test/fixtures/vault-v1'), folder, { recursive: true });
  const { files, documents, groups, verify, stats } = await openVault(folder);
  expect(await verify()).toEqual({ intact: 6, unchecked: 0, problems: [] });
  expect(await stats()).toEqual({
    format: 1,
    files: { count: 1, bytes: 4 },
    documents: { count: 2, revisions: 4, files: 3, bytes: 12, nextId: 1236 },
    groups: { count: 1, files: 3, bytes: 8 },
  });
  expect(await text(await files.read(ID))).toBe('one\n');
  expect(await files.meta(ID)).toEqual({ client: 'Acme', original_name: 'a.txt' });
  expect(await all(documents.list())).toEqual([1, 1234]);
  expect((await all(documents.log(1234))).at(-1)).toMatchObject({
    revision: 3,
    revertOf: 1,
    meta: { title: 'Report' },
  });
  await documents.retrieve(1234, join(out, 'document'), { revision: 2 });
  await groups.retrieve('release/1', join(out, 'group'));
  expect(tree(out)).toEqual({
    'document/.notes': 'two\n',
    'group/a.txt': 'one\n',
    'group/link': '-> a.txt',
    'group/sub/b.meta': 'six\n',
  });
  expect([await documents.add(), await documents.put(1, [])]).toEqual([1236, 2]);
});
