import { execFileSync } from 'node:child_process';
import { linkSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, test } from 'vitest';
import { find } from '../../src/api/find.js';
import { scan } from '../../src/api/scan.js';
import { tableLines } from '../../src/cli/table.js';
import { inTerminal } from '../support/libc.js';
import { needs } from '../support/needs.js';
import { all } from '../support/queries.js';
import { COMMAND, jsonLines, page, sandbox } from '../support/sandbox.js';

const names = (output) =>
  output
    .split('\n')
    .filter(Boolean)
    .map((path) => basename(path));

async function indexed() {
  const box = sandbox();
  box.write('a.html', page('Old moon', '<meta name="author" content="Verne">'));
  box.write('Été/b.html', page('Red fox'));
  box.write('Été/b.html.meta', 'tags: [trip]\nstock: 10\nnote: "a\\tb\\e[31m"');
  box.write('c.pdf', '%PDF-1.4 and no more');
  await box.scan();
  return box;
}

test('negations and flags mix in any order', async () => {
  const { ok, run, tree } = await indexed();
  expect(names(await ok('find', '-Verne', '--sort', '-name', '-has:album', 'mtime>-7d'))).toEqual([
    'c.pdf',
    'b.html',
  ]);
  expect(await ok('find', '-0', 'type:html', '-fox')).toBe(`${tree}/a.html\0`);
  expect(await ok('find', '--count', '--', '-0')).toBe('3\n');
  expect(jsonLines(await ok('export', '-old', '--format', 'ndjson'))).toHaveLength(2);
  expect(await ok('values', 'ext', '-fox', '--limit', '1')).toBe('1\thtml\n');
  expect(names(await ok('find', 'has:errors'))).toEqual(['c.pdf']);
  expect(await run('find', 'nothing')).toMatchObject({ code: 0, stdout: '', stderr: '' });
  for (const bad of [['--jsno'], ['--limit', 'x'], ['--sort', 'sise'], ['-0', '--json'], ['(']]) {
    expect(await run('find', ...bad), bad.join(' ')).toMatchObject({ code: 2, stdout: '' });
  }
});

test('only a terminal is told why nothing matched', async () => {
  const { env, index } = await indexed();
  const metamine = `"${process.execPath}" "${COMMAND}" --index "${index}"`;
  const lines = ['find moon vrene', 'values album', 'find vrene --json', 'find vrene | cat'];
  const { done } = inTerminal(lines.map((line) => `${metamine} ${line}`).join(';'), { env });
  expect((await done).split('\r\n')).toEqual([
    'metamine: no file matches the query',
    '  nothing matches vrene',
    '    did you mean verne?',
    'metamine: no indexed file has album',
    '',
  ]);
});

test('--json gives whole records, and --fields narrows them', async () => {
  const { ok, tree, records } = await indexed();
  expect(jsonLines(await ok('find', 'moon', '--json'))).toEqual([(await records())['a.html']]);
  expect(
    jsonLines(await ok('find', 'moon', '--json', '--fields', 'author,ext,html::AUTHOR')),
  ).toEqual([
    {
      path: `${tree}/a.html`,
      ext: 'html',
      fields: { creator: ['Verne'] },
      raw: { html: { author: 'Verne' } },
    },
  ]);
  expect(await ok('find', 'fox', '--fields', 'note,album,path')).toBe(
    `a\\tb\\x1b[31m\t\t${tree}/Été/b.html\n`,
  );
});

test('in: takes a path as people type it', async () => {
  const { ok, home, tree } = await indexed();
  symlinkSync(join(tree, 'Été'), join(home, 'link'));
  for (const path of ['~/tree/Été/', 'tree/Été'.normalize('NFD'), './link', 'link/b.html']) {
    expect(names(await ok('find', `in:${path}`)), path).toEqual(['b.html']);
  }
});

test('a field declared later is known at once, and has its type after a scan', async () => {
  const { ok, run, configure, scan } = await indexed();
  expect((await run('find', 'client:acme')).stderr).toContain('unknown field "client"');
  configure({ fields: { client: 'text', stock: 'number' } });
  expect(await ok('find', 'client:acme')).toBe('');
  await scan();
  expect(names(await ok('find', 'stock=10.0'))).toEqual(['b.html']);
  expect(jsonLines(await ok('values', 'stock', '--json'))).toEqual([{ value: 10, count: 1 }]);
});

test('with no index, each command says how to make one', async () => {
  const { run } = sandbox();
  for (const args of [['find'], ['values', 'tags'], ['duplicates']]) {
    expect(await run(...args)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('metamine scan'),
    });
  }
});

test('a closed pipe ends the command quietly', async () => {
  const { start } = await indexed();
  const { child, done } = start(['find', '--json']);
  child.stdout.destroy();
  expect(await done).toMatchObject({ code: 0, stderr: '' });
});

test('a scan inside the loop does not disturb it', async () => {
  const { index, tree, write } = await indexed();
  const [options, seen] = [{ index, config: {} }, []];
  for await (const { path } of find('', options)) {
    seen.push(basename(path));
    write(`z${seen.length}.txt`, 'new');
    await scan([tree], options);
  }
  expect(seen).toEqual(['a.html', 'c.pdf', 'b.html']);
  expect(await all(find('ext:txt', options))).toHaveLength(3);
});

test('duplicates groups by content, and reads only files of equal size', async () => {
  const { write, scan, ok, run, tree } = sandbox();
  const head = 'x'.repeat(70_000);
  const files = {
    big1: `${head}a`,
    big2: `${head}a`,
    big3: `${head}b`,
    s1: 'one',
    s2: 'two',
    e1: '',
    e2: '',
  };
  for (const [name, content] of Object.entries(files)) write(name, content);
  linkSync(join(tree, 's1'), join(tree, 's3'));
  const lone = write('lone', 'no other has this size');
  await scan();
  rmSync(lone);
  expect((await ok('duplicates')).replaceAll(`${tree}/`, '')).toBe('big1\nbig2\n\ns1\ns3\n');
  const sha256 = execFileSync('sha256sum', { input: readFileSync(join(tree, 'big1')) })
    .toString()
    .slice(0, 64);
  expect(jsonLines(await ok('duplicates', 'size>1k', '--json'))).toEqual([
    { size: 70_001, sha256, paths: [`${tree}/big1`, `${tree}/big2`] },
  ]);
  rmSync(join(tree, 'big2'));
  const { code, stdout, stderr } = await run('duplicates');
  expect([code, names(stdout)]).toEqual([1, ['s1', 's3']]);
  expect(stderr).toContain(`cannot read ${tree}/big2`);
});

test('a table is aligned, fits the terminal and escapes control codes', async () => {
  const columns = [
    { title: 'n', isNumeric: true },
    { title: 'title' },
    { title: 'path', isWhole: true },
  ];
  const rows = [
    ['7', '東京\x1b', '/a'],
    ['120', 'A very long title that goes on', '/b'],
  ];
  expect((await all(tableLines(columns, rows, 30))).join('').split('\n')).toEqual([
    '  N  TITLE                PATH',
    '  7  東京\\x1b             /a',
    '120  A very long title …  /b',
    '',
  ]);
  expect(await all(tableLines(columns, [], 30))).toEqual([]);
});

test.each([
  ['dup', 'duplicates'],
  ['find --so', '--sort'],
  ['find fox sto', 'stock:'],
  ['find -has:sto', 'stock'],
  ['find --fields title,sto', 'title,stock'],
  ['values ta', 'tag_paths tags'],
  ['values ye', 'year'],
  ['find type:pdf,ph', 'pdf,photo'],
  ['find --sort size,-rat', 'size,-rating'],
  ['export --format n', 'ndjson'],
  ['set a --to si', 'sidecar'],
  ['watch --watcher in', 'inotify'],
  ['vault ver', 'verify'],
  ['scan ', ''],
])('bash completes "%s"', async (typed, expected) => {
  needs('bash');
  const { env, index } = typed.includes('sto') ? await indexed() : sandbox();
  const script = `metamine() { "$NODE" "$MAIN" "$@"; }
    eval "$(metamine completion bash)"
    COMP_WORDBREAKS=' :=' COMP_POINT=\${#COMP_LINE} _metamine; printf %s "\${COMPREPLY[*]}"`;
  const line = `metamine --index ${index} ${typed}`;
  const options = { env: { ...env, NODE: process.execPath, MAIN: COMMAND, COMP_LINE: line } };
  expect(execFileSync('bash', ['-c', script], options).toString()).toBe(expected);
});
