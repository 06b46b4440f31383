import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { library } from '../api/library.js';
import { page, PROJECT, sandbox } from '../support/sandbox.js';

test('--version and the help of each command', async () => {
  const { ok } = sandbox();
  const { version } = JSON.parse(readFileSync(join(PROJECT, 'package.json'), 'utf8'));
  expect(await ok('--version')).toBe(`${version}\n`);
  const overview = await ok('--help');
  for (const name of ['scan', 'show', 'explain', 'export', 'status', 'forget', 'init']) {
    expect(overview).toContain(`\n  ${name} `);
    expect(await ok(name, '--help')).toMatch(
      new RegExp(`--index[^]*--config[^]*Examples:\\n  metamine ${name}`),
    );
  }
});

test.each([
  ['scna', 2, /unknown command.*did you mean scan.*\nSee: metamine --help/],
  ['scan --fast', 2, /unknown option/],
  ['scan', 2, /name a folder/],
  ['scan nowhere', 1, /nowhere: no such folder/],
  ['scan tree/a', 1, /not a folder.*metamine show/],
  ['scan tree --config none.yaml', 2, /none.yaml: no such file.*metamine init/],
  ['scan tree --index tree/a', 1, /cannot make the index folder/],
  ['show', 2, /missing required argument.*\nSee: metamine show --help/],
  ['vault doc get 1', 2, /--output.*\nSee: metamine vault doc get --help/],
  ['show tree', 1, /is a folder/],
  ['show tree/a --top /proc', 2, /does not contain/],
  ['explain nothing', 1, /no such file/],
  ['export --format yaml', 2, /use json, ndjson, xml, csv/],
  ['export', 1, /no index.*metamine scan/],
  ['forget tree', 1, /no index/],
  ['init --config tree/a', 1, /exists already/],
  ['init --config tree/a/config.yaml', 1, /cannot write .*config.yaml/],
])('metamine %s ends with %i and a short error', async (line, status, cause) => {
  const { code, stdout, stderr } = await library({ a: '' }).run(...line.split(' '));
  expect([code, stdout, stderr]).toEqual([status, '', expect.stringMatching(cause)]);
  expect(stderr).toMatch(/^metamine: .*\n(.*\n)?$/);
});

test('a scan says what it found and what to try next, and succeeds though a file fails', async () => {
  const box = library({ 'a.html': page('A'), 'b.pdf': '%PDF-1.4 cut' });
  const { code, stdout, stderr } = await box.run('scan', 'tree');
  expect([code, stderr]).toEqual([0, '']);
  expect(stdout).toMatch(/^Scanned 2 files in .*: 2 mined, 0 unchanged, 0 removed, 1 with errors/);
  expect(stdout).toMatch(/1 web page[^]*Try next:[^]*metamine --index \S+ find has:errors/);
  expect(stdout).toMatch(/metamine --index \S+ serve --open/);
  expect(Object.keys(JSON.parse(await box.ok('scan', '--json'))).join()).toBe(
    'seen,mined,unchanged,removed,failed,seconds',
  );
});

test('init writes a config, and names a scan that uses it', () => {
  const box = library({ a: '' });
  const { stdout } = box.shell(`metamine init tree --config 'my config.yaml'`);
  const next = /run: (.*)/.exec(stdout)[1];
  expect(box.shell(next).stdout).toMatch(/^Scanned 1 file /);
});

test('the defaults follow XDG', () => {
  const box = library({ a: '' });
  const command = 'XDG_CONFIG_HOME=$PWD/c XDG_DATA_HOME=$PWD/d "$NODE" "$COMMAND"';
  const { stdout } = box.shell(`${command} init tree && ${command} scan && ls ?/metamine/*`);
  expect(stdout).toMatch(/Scanned 1 file[^]*c\/metamine\/config.yaml\nd\/metamine\/index.mdb/);
});

test('show goes on past a missing file, and then fails', async () => {
  const box = library({ 'a.html': page('A') });
  const { code, stdout, stderr } = await box.run('show', 'none', 'tree/a.html', '--raw');
  expect([code, stderr]).toEqual([1, expect.stringMatching(/none: no such file\n$/)]);
  expect(stdout).toMatch(/title +A {2}\(html\)\n +html::title +A\n/);
});

test('control characters in names and values never reach a terminal raw', async () => {
  const evil = 'x\x1b]0;y\x07\x9b\u202e\r!';
  const box = library({ [`${evil}/a`]: '', [`${evil}/a.meta`]: JSON.stringify({ title: evil }) });
  const commands = [
    ...['scan tree/x*', 'show --raw tree/x*/a', 'show --json tree/x*/a', 'explain tree/x*/a'],
    ...['export', 'export --format csv', 'export --format xml', 'status', 'show tree/x*'],
    ...['tree/x*', 'forget tree/x*'],
  ];
  const lines = commands.map((args) => `metamine ${args}`);
  const stdout = await box.terminal(lines.join('; '), 'dumb').done;
  expect(stdout).toMatch(/title +x\\x1b\]0;y\\x07[^]*Forgot 1 record/);
  expect(stdout.replaceAll('\r\n', '')).not.toMatch(/[\p{Cc}\u202e]/u);
});

test('export says so when the extension names no format', async () => {
  const box = library({ a: '' });
  await box.ok('scan', 'tree');
  expect((await box.run('export', '-o', 'a.xlsx')).stderr).toMatch(/\.xlsx .* this is JSON/);
  expect((await box.run('export', '-o', 'a.csv')).stderr).toBe('');
});

test('find tells a terminal that nothing matches, and a pipe nothing', async () => {
  const box = library({ a: '' });
  await box.ok('scan', 'tree');
  expect(await box.terminal('metamine find z').done).toContain('no file matches');
  expect(await box.run('find', 'z')).toMatchObject({ code: 0, stdout: '', stderr: '' });
});

test('a config and an output may lie in a working folder whose name is not UTF-8', async () => {
  const box = library({ a: '' });
  await box.ok('scan', 'tree');
  const { stdout } = box.shell(`odd=$(printf 'caf\\351'); mkdir "$odd" && cd "$odd" &&
    echo 'host: a' > c.yaml && metamine export --config c.yaml -o o.json && cat o.json`);
  expect(JSON.parse(stdout)).toHaveLength(1);
});
