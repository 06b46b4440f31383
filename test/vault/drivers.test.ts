/** The contract that every driver of groups passes. */
import { randomBytes } from 'node:crypto';
import { chmodSync, existsSync, mkdirSync, statSync, symlinkSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { describe, expect, test } from 'vitest';
import { openGroups } from '../../src/vault/index.js';
import { PROJECT, scratch, write } from '../support/sandbox.js';
import { all, failure, tree } from './support/vault.js';

const module = join(PROJECT, 'test/vault/support/json-driver.js');
const DRIVERS = {
  'file system': (folder) => ({ driver: { folder } }),
  'file system with gzip': (folder) => ({ driver: { folder }, compress: 'gzip' }),
  memory: () => ({ driver: 'memory' }),
  "a user's module": (vault) => ({ driver: { module, options: { vault } } }),
};

describe.each(Object.entries(DRIVERS))('%s', (kind, optionsOf) => {
  async function setUp() {
    const home = scratch();
    const [base, out] = [join(home, 'source'), join(home, 'out')];
    const groups = await openGroups(optionsOf(join(home, 'vault')));
    const file = (name, content = name) => write(join(base, name), content);
    const names = async (tag) => (await groups.entries(tag)).map(({ name }) => name);
    return { groups, base, out, file, names };
  }

  test('the synopsis of Cache::Repository', async () => {
    const { groups, base, out, file } = await setUp();
    const [paths, move] = [[file('a'), file('sub/b')], kind.startsWith('file system')];
    if (!move)
      await expect(groups.add('groupname', 'a', { base, move: true })).rejects.toThrow(
        'not durable',
      );
    await groups.add('groupname', ['a', 'sub/b'], { base, move });
    await groups.addStream('anothergroup', 'blah', Readable.from(['text']), { mode: 0o755 });
    await groups.setMeta('groupname', { title: 'blah', author: 'foo' });
    await groups.retrieve('groupname', out);
    expect(tree(out)).toEqual({ a: 'a', 'sub/b': 'sub/b' });
    expect(await groups.meta('groupname')).toEqual({ title: 'blah', author: 'foo' });
    expect(paths.map(existsSync)).toEqual([!move, !move]);
    expect((await all(groups.list())).sort()).toEqual(['anothergroup', 'groupname']);
  });

  test('an addition joins the group and replaces files of the same name', async () => {
    const { groups, out, file } = await setUp();
    await groups.add('t', [file('a'), file('b')], { meta: { x: 1, y: 1 } });
    await groups.add('t', [file('b', 'new'), file('c')], { meta: { y: 2 } });
    await groups.retrieve('t', out);
    expect(tree(out)).toEqual({ a: 'a', b: 'new', c: 'c' });
    expect(await groups.meta('t')).toEqual({ x: 1, y: 2 });
    await groups.setMeta('t', { z: 3 }, { reset: true });
    expect(await groups.meta('t')).toEqual({ z: 3 });
  });

  test('names are converted by a list or a function', async () => {
    const { groups, base, file, names } = await setUp();
    const files = ['blah', 'foo', 'bar/baz'];
    for (const name of files) file(name);
    await groups.add('list', files, { base, rename: [undefined, 'floo/foo', 'bar/blah'] });
    await groups.add('function', '.', { base, rename: (name) => name.toUpperCase() });
    expect(await names('list')).toEqual(['bar/blah', 'blah', 'floo/foo']);
    expect(await names('function')).toEqual(['BAR/BAZ', 'BLAH', 'FOO']);
    await expect(groups.add('t', files, { base, rename: 'one' })).rejects.toThrow('3 files but 1');
  });

  test('modes, owners, times and links come back', async () => {
    const { groups, base, out, file } = await setUp();
    chmodSync(file('run'), 0o751);
    utimesSync(join(base, 'run'), 1e9, 1e9);
    symlinkSync('run', join(base, 'alias'));
    await groups.add('t', ['run', 'alias'], { base });
    await groups.addStream('t', 'owned', Buffer.from('x'), { mode: 0o640, uid: 1234, gid: 99 });
    await groups.addSymlink('t', 'dangling', '../none');
    await groups.retrieve('t', out);
    expect(tree(out)).toEqual({ run: 'run', alias: '-> run', owned: 'x', dangling: '-> ../none' });
    expect(statSync(join(out, 'run'))).toMatchObject({ mode: 0o100751, mtimeMs: 1e12 });
    expect(statSync(join(out, 'owned')).uid).toBe(process.getuid() === 0 ? 1234 : process.getuid());
    const into = new Map();
    expect(await groups.load('t', { files: ['owned', 'alias'], into })).toBe(into);
    expect([...into.values()]).toMatchObject([
      { target: 'run' },
      { content: Buffer.from('x'), mode: 0o640, uid: 1234, gid: 99 },
    ]);
  });

  test('a callback gets each file in marked pieces, and can stop', async () => {
    const { groups, file } = await setUp();
    const big = randomBytes(600_000);
    await groups.add('t', [file('big', big), file('empty', '')]);
    await groups.addSymlink('t', 'link', 'big');
    const chunks = [];
    expect(await groups.forEachChunk('t', (chunk) => chunks.push(chunk))).toBe(true);
    const pieces = chunks.filter(({ name }) => name === 'big');
    expect(Buffer.concat(pieces.map(({ data }) => data)).equals(big)).toBe(true);
    expect(pieces.map(({ start, end }) => [start, end])).toEqual(
      pieces.map((_, at) => [at === 0, at === pieces.length - 1]),
    );
    expect(chunks.slice(-2)).toMatchObject([
      { name: 'empty', start: true, end: true },
      { target: 'big', start: true, end: true },
    ]);
    let calls = 0;
    expect([await groups.forEachChunk('t', () => ++calls < 1), calls]).toEqual([false, 1]);
  });

  test('size rounds each file up to a kilobyte, and a link counts as one', async () => {
    const { groups, file } = await setUp();
    await groups.add(
      't',
      [0, 1, 1024, 1025].map((size) => file(`f${size}`, 'x'.repeat(size))),
    );
    await groups.addSymlink('t', 'link', 'f1');
    expect([await groups.size('t'), await groups.size('t', { files: 'f1025' })]).toEqual([
      5120, 2048,
    ]);
  });

  test('groups are removed singly or all at once', async () => {
    const { groups, out } = await setUp();
    const tags = ['__proto__', 'a/b', '.hidden', '100%25', `${'/x'.repeat(99)}`.slice(1)];
    for (const tag of tags) await groups.setMeta(tag, { tag });
    expect((await all(groups.list())).sort()).toEqual(tags.toSorted());
    await groups.remove('a/b');
    await expect(groups.retrieve('a/b', out)).rejects.toMatchObject(failure('NOT_FOUND'));
    await expect(groups.remove('a/b')).rejects.toMatchObject(failure('NOT_FOUND'));
    await groups.clear();
    expect(await all(groups.list())).toEqual([]);
  });

  test('a failed addition adds nothing', async () => {
    const { groups, base, file, names } = await setUp();
    await groups.add('t', file('a'));
    async function* broken() {
      yield 'start';
      throw new Error('cut off');
    }
    await expect(groups.addStream('t', 'b', broken())).rejects.toThrow('cut off');
    await expect(groups.add('t', [file('c'), join(base, 'none')])).rejects.toThrow('none');
    expect(await names('t')).toEqual(['a']);
  });

  test('files named like bookkeeping come back intact', async () => {
    const { groups, base, out, file } = await setUp();
    const names = [
      'a',
      'a.meta',
      '.a.meta',
      'a.gz',
      'a%.gz',
      '%2Ea.meta',
      '.manifest.json',
      '.vault/settings.json',
      'b',
      'b.gz/c',
      '__proto__',
      'new\nline',
      'é'.repeat(127),
      `${'é'.repeat(127)}x`,
    ];
    for (const name of names) await groups.add('t', [file(name)], { base });
    await groups.retrieve('t', out);
    expect(tree(out)).toEqual(tree(base));
  });

  test('no name, tag or link leads outside', async () => {
    const { groups, base, out, file } = await setUp();
    const before = { a: file('a') && 'a' };
    for (const name of ['../x', 'a/../../x', '/x', '', '.', 'a\0', '\udc2e\udc2e/x']) {
      await expect(groups.addStream('t', name, Buffer.from('x'))).rejects.toMatchObject(
        failure('BAD_INPUT'),
      );
      await expect(groups.add(name, file('a'))).rejects.toMatchObject(failure('BAD_INPUT'));
      await expect(groups.add('t', 'a', { base, rename: () => name })).rejects.toMatchObject(
        failure('BAD_INPUT'),
      );
    }
    await expect(groups.add('t', '../source/a', { base })).rejects.toThrow('base folder');
    await groups.addSymlink('link', 'door', base);
    await expect(groups.addStream('link', 'door/x', Buffer.from('x'))).rejects.toThrow('below');
    await groups.addStream('file', 'door/x', Buffer.from('x'));
    await groups.retrieve('link', out);
    await expect(groups.retrieve('file', out, { overwrite: true })).rejects.toThrow(
      'symbolic link',
    );
    expect(tree(base)).toEqual(before);
  });

  test('retrieval writes nothing if a name is taken, unless asked to overwrite', async () => {
    const { groups, out, file } = await setUp();
    await groups.add('t', [file('a'), file('b')]);
    mkdirSync(out);
    write(join(out, 'b'), 'mine');
    await expect(groups.retrieve('t', out)).rejects.toMatchObject(
      failure('EXISTS', join(out, 'b')),
    );
    await expect(groups.retrieve('t', out, { files: 'c' })).rejects.toMatchObject(
      failure('NOT_FOUND', '"c"'),
    );
    expect(tree(out)).toEqual({ b: 'mine' });
    await groups.retrieve('t', out, { overwrite: true });
    expect(tree(out)).toEqual({ a: 'a', b: 'b' });
  });
});
