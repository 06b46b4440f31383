import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { jsonLines, page, PROJECT, sandbox, write } from '../support/sandbox.js';
import { tree } from './support/vault.js';

function setUp() {
  const box = sandbox();
  const argsOf = (line) => ['vault', ...line.split(' '), '--vault', box.tree];
  for (const name of ['a.txt', 'sub/b.txt']) write(join(box.home, name), name);
  return {
    ...box,
    argsOf,
    vault: (line) => box.ok(...argsOf(line)),
    fail: (line) => box.run(...argsOf(line)),
  };
}

test('files', async () => {
  const { vault, fail, start, argsOf, tree: folder } = setUp();
  const printed = await vault(
    'add a.txt a.txt --depth 1 --prefix p_ --meta k=a=b --meta tags=x --meta tags=y',
  );
  expect(printed).toMatch(/^([0-9a-f-]{36}\n){2}$/);
  const [id, other] = printed.split('\n');
  expect(await vault(`get ${id}`)).toBe('a.txt');
  expect(await vault(`path ${id}`)).toBe(`${folder}/${id[0]}/p_${id}\n`);
  expect(JSON.parse(await vault(`meta ${id}`))).toEqual({
    k: 'a=b',
    tags: ['x', 'y'],
    original_name: 'a.txt',
  });
  expect(await fail(`get ${id} -o sub/b.txt`)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('overwrite'),
  });
  await vault(`get ${id} -o sub/b.txt --overwrite`);
  await vault(`rm ${id} ${other}`);
  const piped = await start(argsOf('add - --name piped'), { input: 'bytes' }).done;
  expect(await vault('ls')).toBe(piped.stdout);
  expect(jsonLines(await vault('ls --json'))).toMatchObject([
    { size: 5, meta: { original_name: 'piped' } },
  ]);
});

test('documents', async () => {
  const { vault, home } = setUp();
  expect(await vault('doc add a.txt --start-id 1234')).toBe('1234\n');
  expect(await vault('doc put 1234 a.txt sub/b.txt')).toBe('2\n');
  expect(await vault('doc revert 1234 1')).toBe('3\n');
  expect(await vault('doc log 1234')).toMatch(
    /^1 .* a.txt\n2 .* a.txt, b.txt\n3 .*\(revert to 1\)\n$/,
  );
  await vault('doc get 1234 --rev 2 -o out');
  expect(tree(join(home, 'out'))).toEqual({ 'a.txt': 'a.txt', 'b.txt': 'sub/b.txt' });
  await vault('doc meta 1234 title=T');
  expect(await vault('doc meta 1234')).toBe('{"title":"T"}\n');
  await vault('doc rm 1234');
  await vault('doc add');
  expect(await vault('doc ls')).toBe('1235\n');
});

test('groups, stats and verify', async () => {
  const { vault, fail, home, tree: folder } = setUp();
  await vault('group add t a.txt sub');
  expect([await vault('group ls'), await vault('group ls t')]).toEqual([
    't\n',
    'a.txt\nsub/b.txt\n',
  ]);
  await vault('group get t -o out');
  expect(tree(join(home, 'out'))).toEqual({ 'a.txt': 'a.txt', 'sub/b.txt': 'sub/b.txt' });
  expect(await vault('stats')).toContain('1 group, 2 files, 14 bytes');
  expect(await vault('verify')).toBe('2 files intact\n');
  writeFileSync(join(folder, 'groups/t/a.txt'), 'A.txt');
  expect(await fail('verify')).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('damaged: group t, a.txt'),
  });
  await vault('group rm t');
  expect(await vault('group ls')).toBe('');
});

test("groups on a user's driver", async () => {
  const { ok } = setUp();
  const driver = [
    '--driver',
    join(PROJECT, 'test/vault/support/json-driver.js'),
    '--vault',
    'groups.json',
  ];
  await ok('vault', 'group', 'add', 't', 'a.txt', ...driver);
  expect(await ok('vault', 'group', 'ls', 't', ...driver)).toBe('a.txt\n');
});

test('in a folder that is no vault, nothing is removed or made', async () => {
  const { fail, write: put, tree: folder } = setUp();
  const own = { '100/001/a.jpg': 'a', 'groups/x/b.jpg': 'b' };
  for (const [name, content] of Object.entries(own)) put(name, content);
  for (const [line, cause] of [
    ['doc rm 100', 'has no manifest'],
    ['group rm x', 'has no manifest'],
    ['group rm y', 'there is no group'],
  ]) {
    expect(await fail(line)).toMatchObject({ code: 1, stderr: expect.stringContaining(cause) });
  }
  expect(tree(folder)).toEqual(own);
});

test('relative paths work in a folder whose name is not UTF-8', async () => {
  const { start, tree: folder } = setUp();
  const below = (name) => Buffer.concat([Buffer.from(`${folder}/`), Buffer.from(name, 'latin1')]);
  mkdirSync(below('é'));
  writeFileSync(below('é/a'), 'text');
  const wrapper = ['sh', '-c', 'cd tree/* && exec "$@"', 'sh'];
  for (const line of ['doc add a', 'group add t a', 'doc get 1 -o d', 'group get t -o g']) {
    const { stderr } = await start(['vault', '--vault', 'v', ...line.split(' ')], { wrapper }).done;
    expect(stderr, line).toBe('');
  }
  expect(['é/d/a', 'é/g/a'].map((name) => String(readFileSync(below(name))))).toEqual([
    'text',
    'text',
  ]);
  expect(readdirSync(folder)).toHaveLength(1);
});

test('mistakes get one line, and reading creates no vault', async () => {
  const { fail, run, home } = setUp();
  for (const [line, code] of [
    ['add a.txt --meta x', 2],
    ['doc log x', 2],
    ['doc get 1', 2],
    ['doc log 1', 1],
    ['get x', 1],
  ]) {
    expect(await fail(line), line).toMatchObject({
      code,
      stdout: '',
      stderr: expect.stringMatching(/^metamine: .*\n(See: .*\n)?$/),
    });
  }
  expect((await run('vault', '--vault', 'typo', 'ls')).stderr).toContain('no vault at typo');
  expect(existsSync(join(home, 'typo'))).toBe(false);
});

test('a scan makes the contents searchable with their metadata and original names', async () => {
  const { vault, scan, records, home } = setUp();
  write(join(home, 'page.html'), page('Dunes'));
  write(join(home, 'a.txt.meta'), 'title: not a sidecar');
  const id = (await vault('add page.html --meta client=Acme')).trim();
  await vault('doc add a.txt a.txt.meta --meta title=Report');
  await vault('group add t sub --meta tags=x');
  await vault('group meta t album=Trip');
  expect(await scan()).toMatchObject({ failed: 0 });
  const fields = Object.entries(await records()).map(([path, record]) => [path, record.fields]);
  const revision = { title: 'Report', vault_document: '1', vault_revision: '1' };
  expect(Object.fromEntries(fields)).toEqual({
    [join(...id.slice(0, 3), id)]: expect.objectContaining({
      title: 'Dunes',
      client: 'Acme',
      original_name: 'page.html',
    }),
    '001/001/a.txt': { ...revision, original_name: 'a.txt' },
    '001/001/a.txt%2Emeta': { ...revision, original_name: 'a.txt.meta' },
    'groups/t/sub/b.txt': {
      tags: ['x'],
      album: 'Trip',
      original_name: 'sub/b.txt',
      vault_group: 't',
    },
  });
});
