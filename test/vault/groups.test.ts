import { appendFileSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { openGroups } from '../../src/vault/index.js';
import { all, failure, setUp, tree } from './support/vault.js';

test.each([true, 'gz', 'bzip2', 'zip', 'Z'])('compression %s gives gzip', async (compress) => {
  const { groups, folder, file } = await setUp({ compress });
  await groups.add('t', file('a.txt'));
  expect(String(gunzipSync(readFileSync(join(folder, 'groups/t/a.txt.gz'))))).toBe('a.txt');
});

test('a group can mix plain and compressed files whose names would meet', async () => {
  const { groups, folder, file, out } = await setUp({ compress: true });
  await groups.add('t', file('a'));
  await (await openGroups({ driver: { folder } })).add('t', file('a.gz'));
  await groups.retrieve('t', out);
  expect(tree(out)).toEqual({ a: 'a', 'a.gz': 'a.gz' });
});

test('clear on opening removes the groups, and nothing else', async () => {
  const { groups, files, folder, file } = await setUp();
  const id = await files.add(file('a'));
  await groups.add('t', file('a'));
  expect(await all((await openGroups({ driver: { folder }, clear: true })).list())).toEqual([]);
  expect(await files.exists(id)).toBe(true);
});

test('a name that is not UTF-8 keeps its bytes', async () => {
  const { groups, file, source, out } = await setUp();
  const name = Buffer.from('caf\xe9', 'latin1');
  file('a');
  writeFileSync(Buffer.concat([Buffer.from(`${source}/`), name]), 'x');
  await groups.add('t', '.', { base: source });
  await groups.retrieve('t', out);
  expect(readdirSync(out, 'buffer')).toContainEqual(name);
});

test('a move empties folders but spares the vault', async () => {
  const { groups, folder, home, file, vault } = await setUp();
  file('deep/a');
  await groups.add('t', '.', { base: home, move: true });
  expect(readdirSync(home)).toEqual(['vault']);
  await expect(groups.add('u', join(folder, 'groups/t/source'), { move: true })).rejects.toThrow(
    'part of the vault',
  );
  expect(await vault.verify()).toEqual({ intact: 1, unchecked: 0, problems: [] });
});

test('a move keeps a source that changed meanwhile', async () => {
  const path = (await setUp()).file('log');
  const driver = {
    durable: true,
    read: async () => undefined,
    write: async () => appendFileSync(path, 'more'),
  };
  await expect((await openGroups({ driver })).add('t', path, { move: true })).rejects.toMatchObject(
    failure('CONFLICT', path),
  );
  expect(existsSync(path)).toBe(true);
});

test('a reader goes on when the group is replaced under it', async () => {
  const { groups, file } = await setUp();
  await groups.add('t', [file('a'), file('b')]);
  const seen = [];
  await groups.forEachChunk('t', async ({ data }) => {
    seen.push(String(data));
    await groups.add('t', file('b', 'new'));
  });
  expect(seen).toEqual(['a', 'new']);
});

test('a module that is no driver is named with what it lacks', async () => {
  const module = (await setUp()).file(
    'driver.mjs',
    'export default () => ({ tags() {}, read() {} })',
  );
  await expect(openGroups({ driver: { module } })).rejects.toMatchObject(
    failure('CONFIG', 'lacks write, remove'),
  );
});
