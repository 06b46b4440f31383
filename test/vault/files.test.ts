import { randomUUID } from 'node:crypto';
import {
  chmodSync,
  createReadStream,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
} from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { describe, expect, test } from 'vitest';
import { openVault } from '../../src/vault/index.js';
import { scratch, write } from '../support/sandbox.js';
import { all, failure, setUp, tree } from './support/vault.js';

const ID = 'a5d0c3f1-2b4e-4c6a-9e8d-0123456789ab';

test('the synopsis of File::UStore', async () => {
  const { files, folder, file } = await setUp({ prefix: 'prefix_', depth: 5 });
  const id = await files.add(createReadStream(file('foo.pl', 'print 1;')));
  expect(await text(await files.read(id))).toBe('print 1;');
  expect(await files.path(id)).toBe(join(folder, ...id.slice(0, 5), `prefix_${id}`));
  await files.remove(id);
  await expect(files.read(id)).rejects.toMatchObject(failure('NOT_FOUND', id));
  expect(Object.keys(tree(folder))).toEqual(['.vault/settings.json']);
});

test('the synopsis of Cantella::Store::UUID', async () => {
  const { files, folder, file } = await setUp({ depth: 2, letterCase: 'upper' });
  await files.deploy();
  expect(readdirSync(join(folder, 'F')).join('')).toBe('0123456789ABCDEF');
  const uuid = randomUUID().toUpperCase();
  const source = file('some-file');
  expect(await files.exists(uuid)).toBe(false);
  expect(await files.add(source, { uuid, meta: { foo: 'bar' } })).toBe(uuid);
  rmSync(source);
  await files.add(Buffer.from('other'));
  expect(await files.meta(uuid)).toEqual({ foo: 'bar', original_name: 'some-file' });
  expect(await all(files.grep(({ meta }) => 'foo' in meta))).toEqual([uuid]);
  expect((await all(files.map(({ meta }) => meta.foo))).sort()).toEqual(['bar', undefined]);
});

test('the same content gets two ids, and a UUID in use is refused', async () => {
  const { files, folder, file } = await setUp();
  const ids = [await files.add(file('a.txt'), { uuid: ID }), await files.add(file('a.txt'))];
  expect(await all(files.list())).toEqual(ids.sort());
  await expect(files.add(file('b.txt'), { uuid: ID.toUpperCase() })).rejects.toMatchObject(
    failure('EXISTS'),
  );
  expect(tree(folder)[`a/5/d/${ID}`]).toBe('a.txt');
  expect(JSON.parse(tree(folder)[`a/5/d/${ID}.meta`]).original_name).toBe('a.txt');
});

test('metadata merges and resets, and keeps odd keys', async () => {
  const { files, file, vault } = await setUp();
  const id = await files.add(file('a'), { meta: JSON.parse('{"__proto__":"p","n":"007"}') });
  await files.setMeta(id, { constructor: 'c' });
  expect(JSON.stringify(await files.meta(id))).toBe(
    '{"original_name":"a","__proto__":"p","n":"007","constructor":"c"}',
  );
  await files.setMeta(id, { only: 1 }, { reset: true });
  expect(await files.meta(id)).toEqual({ original_name: 'a', only: 1 });
  await expect(files.setMeta(id, { vault_sha256: 'x' })).rejects.toMatchObject(
    failure('BAD_INPUT', 'reserved'),
  );
  expect(await vault.verify()).toEqual({ intact: 1, unchecked: 0, problems: [] });
});

test('a failing source leaves nothing behind', async () => {
  const { files, folder, home } = await setUp();
  await expect(files.add(join(home, 'none'))).rejects.toMatchObject(failure('NOT_FOUND', 'none'));
  await expect(files.add(home)).rejects.toMatchObject(failure('BAD_INPUT', 'not a regular file'));
  await expect(files.add(createReadStream(join(home, 'none')))).rejects.toThrow('ENOENT');
  expect(Object.keys(tree(folder))).toEqual(['.vault/settings.json']);
});

test('retrieval overwrites only when asked, and never through a link', async () => {
  const { files, file, home } = await setUp();
  const [id, other, link] = [await files.add(file('a')), file('other'), join(home, 'link')];
  symlinkSync(other, link);
  await expect(files.retrieve(id, link)).rejects.toMatchObject(failure('EXISTS'));
  await files.retrieve(id, link, { overwrite: true });
  expect([link, other].map((path) => readFileSync(path, 'utf8'))).toEqual(['a', 'other']);
});

test('ids and links lead nowhere outside the vault', async () => {
  const { files, folder, file, source } = await setUp();
  for (const id of ['../source/a', '', `../${ID}`, `${ID}/..`, `${ID}\n`]) {
    await expect(files.remove(id)).rejects.toMatchObject(failure('BAD_INPUT', 'not a UUID'));
  }
  const path = await files.path(await files.add(file('a'), { uuid: ID }));
  rmSync(path);
  symlinkSync(file('a'), path);
  await expect(files.read(ID)).rejects.toThrow('not a regular file');
  rmSync(join(folder, 'a'), { recursive: true });
  symlinkSync(source, join(folder, 'a'));
  await expect(files.add(file('a'), { uuid: ID })).rejects.toThrow('symbolic link');
  expect(readdirSync(source)).toEqual(['a']);
});

describe('settings', () => {
  test('are remembered, and cannot be contradicted', async () => {
    const { folder } = await setUp({ depth: 1, prefix: 'p-', letterCase: 'upper', mode: 0o660 });
    const { files } = await openVault(folder);
    const path = await files.path(await files.add(Buffer.from('x'), { uuid: ID }));
    expect(path).toBe(join(folder, 'A', `p-${ID.toUpperCase()}`));
    expect([path, join(folder, 'A')].map((made) => statSync(made).mode & 0o777)).toEqual([
      0o660, 0o770,
    ]);
    await expect(openVault(folder, { depth: 3 })).rejects.toMatchObject(
      failure('USAGE', 'depth 1, not 3'),
    );
  });

  test.each([
    { depth: -1 },
    { prefix: '../x' },
    { prefix: '.x' },
    { letterCase: 'x' },
    { mode: 0o400 },
  ])('%j is refused', async (options) => {
    const folder = join(scratch(), 'vault');
    await expect(openVault(folder, options)).rejects.toMatchObject(failure('USAGE'));
    expect(existsSync(folder)).toBe(false);
  });

  test('a later format is refused', async () => {
    const { folder } = await setUp();
    write(join(folder, '.vault/settings.json'), '{"format":2}');
    await expect(openVault(folder)).rejects.toMatchObject(failure('FORMAT_VERSION', 'format 2'));
  });
});

describe('trees of other programs', () => {
  test.each([0, 5, 10])(
    'a UStore tree of depth %i is read without a change, and can grow',
    async (depth) => {
      const folder = scratch();
      write(join(folder, ...ID.slice(0, depth), `old_${ID}`), 'kept');
      const vault = await openVault(folder);
      expect(await text(await vault.files.read(ID))).toBe('kept');
      expect(await vault.files.meta(ID)).toEqual({});
      expect(existsSync(join(folder, '.vault'))).toBe(false);
      const id = await vault.files.add(Buffer.from('new'));
      expect(await vault.files.path(id)).toBe(join(folder, ...id.slice(0, depth), `old_${id}`));
      expect(await (await openVault(folder)).verify()).toEqual({
        intact: 1,
        unchecked: 1,
        problems: [],
      });
    },
  );

  test('a Cantella tree opens, with metadata in Latin-1', async () => {
    const [folder, id] = [scratch(), ID.toUpperCase()];
    write(join(folder, 'A/5/D', id), 'kept');
    write(join(folder, 'A/5/D', `${id}.meta`), Buffer.from('{"original_name":"café"}', 'latin1'));
    const { files } = await openVault(folder);
    expect(await all(files.list())).toEqual([id]);
    expect(await files.meta(ID)).toEqual({ original_name: 'café' });
  });

  test('a deployed tree with no file yet gives its depth and case', async () => {
    const folder = scratch();
    for (const digit of '0123456789ABCDEF') mkdirSync(join(folder, digit));
    const { files } = await openVault(folder);
    await files.add(Buffer.from('x'), { uuid: ID });
    expect(await files.path(ID)).toBe(join(folder, 'A', ID.toUpperCase()));
  });
});

test('retrieval over a private file leaves it private', async () => {
  const { files, file } = await setUp();
  const target = file('target');
  chmodSync(target, 0o600);
  await files.retrieve(await files.add(file('a')), target, { overwrite: true });
  expect([readFileSync(target, 'utf8'), statSync(target).mode & 0o777]).toEqual(['a', 0o600]);
});
