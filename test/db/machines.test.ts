import { spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { library, metamine } from '../api/library.js';
import { QUICK, startDaemon } from '../support/daemon.js';
import { eventually, jsonLines, page, write } from '../support/sandbox.js';
import { copyReleasedIndex } from '../support/upgrades.js';

async function scanned() {
  const box = library({ 'a.html': page('A') });
  await box.scan();
  await metamine.setFields(box.at('a.html'), { rating: 3 }, { ...box.location, to: 'index' });
  return box;
}

/** Options for a command that runs this source first, as do the processes that it starts. */
function preloading(box, source) {
  const file = write(join(box.home, 'preload.cjs'), source);
  return { env: { NODE_OPTIONS: `--require ${JSON.stringify(file)}` } };
}
const inCheck = (source) => `if (/verify-process/.test(process.argv[1])) { ${source} }`;

const dropNotes = (box) =>
  ['index', 'kept'].forEach((name) => fs.rmSync(join(box.index, `${name}.mdb-seal`)));

test('checks, queries and a rebuild work under a limit on address space', async (context) => {
  if (process.platform !== 'linux') context.skip('only Linux enforces the limit');
  const box = await scanned();
  dropNotes(box);
  const { stdout, stderr } = box.shell(
    'ulimit -v 3000000; metamine find rating:3 && metamine scan --rebuild >&2 && metamine find rating:3',
  );
  expect(stdout, stderr).toBe(`${box.at('a.html')}\n`.repeat(2));
});

test('an index that does not fit the address space is not called damaged', async (context) => {
  if (process.platform !== 'linux') context.skip('only Linux enforces the limit');
  const box = await scanned();
  fs.truncateSync(join(box.index, 'index.mdb'), 2 ** 33);
  const { stderr } = box.shell('ulimit -v 6000000; metamine find');
  expect(stderr).toMatch(/more address space.*ulimit -v/);
  expect(stderr).not.toContain('damaged');
});

test.for([
  ['fails to load', inCheck('throw new Error("no such module")'), 'no such module'],
  ['crashes at its start', inCheck('process.kill(process.pid, "SIGSEGV")'), 'SIGSEGV'],
  ['cannot be started', 'process.execPath = "/nowhere"', 'no process could be started'],
  [
    'runs out of memory',
    inCheck(`const { parse } = JSON;
      JSON.parse = (text) => { if (/^\\d+$/.test(text)) new ArrayBuffer(2 ** 50); return parse(text); }`),
    'allocation failed',
  ],
])('a check that %s finds no damage', async ([, source, cause]) => {
  const box = await scanned();
  dropNotes(box);
  const { code, stderr } = await box.start(['find'], preloading(box, source)).done;
  expect([code, stderr]).toEqual([1, expect.stringMatching(`cannot check .*${cause}`)]);
  expect(stderr).not.toContain('damaged');
  expect(await box.names()).toEqual(['a.html']);
});

test('a rebuild that cannot begin deletes nothing', async () => {
  const box = await scanned();
  const before = await box.records();
  const config = { miners: { odd: { module: box.plugin('odd', 'throw new Error("odd")') } } };
  await expect(box.scan(box.tree, { rebuild: true, config })).rejects.toThrow('odd');
  await expect(box.scan(join(box.home, 'missing'), { rebuild: true })).rejects.toThrow('missing');
  expect(box.shell('ulimit -f 8; metamine scan --rebuild').stderr).toContain('ulimit -f');
  fs.truncateSync(join(box.index, 'kept.mdb'));
  await expect(box.scan(box.tree, { rebuild: true })).rejects.toThrow('kept values');
  expect(await box.records()).toEqual(before);
  expect(fs.readdirSync(box.index).filter((name) => name.includes('-new'))).toEqual([]);
});

test('a new file of kept values is synced, renamed, and then its folder is synced', async () => {
  const box = library({ 'a.html': page('A') });
  const spy = `const fs = require('fs'), { fsyncSync, renameSync } = fs;
    fs.fsyncSync = (fd) => (console.error(fs.fstatSync(fd).isFile() ? 'file' : 'folder'), fsyncSync(fd));
    fs.renameSync = (from, to) => (to.endsWith('kept.mdb') && console.error('rename'), renameSync(from, to));`;
  const args = ['set', '--to', 'index', box.at('a.html'), 'rating=3'];
  expect((await box.start(args, preloading(box, spy)).done).stderr).toMatch('file\nrename\nfolder');
});

/** Runs a command as process 1 of a namespace of its own, or skips the test. */
function container(context) {
  const flags = ['--map-root-user', '--pid', '--kill-child'];
  if (spawnSync('unshare', [...flags, 'true']).status !== 0)
    context.skip('process namespaces are not allowed here');
  return ['unshare', ...flags];
}

test('containers that meet an old index at once all get it upgraded', async (context) => {
  const wrapper = container(context);
  const box = library();
  copyReleasedIndex(box.index);
  const count = () => box.start(['find', '--count'], { wrapper }).done;
  const results = await Promise.all([count(), count(), count()]);
  const expected = await metamine.count('', box.location);
  expect(expected).toBeGreaterThan(0);
  for (const result of results) expect(result).toMatchObject({ code: 0, stdout: `${expected}\n` });
});

test('containers whose processes all have id 1 share an index', async (context) => {
  const wrapper = container(context);
  const box = library();
  const names = Array.from({ length: 600 }, (_, n) => `${'long-name-'.repeat(20)}${n}.html`);
  for (const name of names) box.write(name, page('old'));
  box.configure({ watch: QUICK });
  const contained = async (args, options) => {
    const { code, stdout, stderr } = await box.start(args, { wrapper, ...options }).done;
    expect([code, stderr]).toEqual([0, '']);
    return stdout;
  };
  await startDaemon(box, { wrapper });
  const reader = box.start(['export', '--format', 'ndjson'], { wrapper });
  reader.child.stdout.pause();
  await eventually(() => expect(reader.child.stdout.readableLength).toBeGreaterThan(0));

  // A reader that ends must leave the other's snapshot alone.
  for (const title of ['second', 'third', 'fourth']) {
    for (const name of names) box.write(name, page(title));
    await contained(['sync']);
    expect(await contained(['find', '--count', `title:${title}`])).toBe('600\n');
  }
  await contained(['set', '--to', 'index', box.at(names[0]), 'rating=3']);
  expect(await contained(['find', '--count', 'rating:3'])).toBe('1\n');
  reader.child.stdout.resume();
  const titles = jsonLines((await reader.done).stdout).map(({ fields }) => fields.title);
  expect(titles).toEqual(names.map(() => 'old'));
});

test('the note of a dead writer is not trusted because another process has its id', async () => {
  const box = await scanned();
  const file = join(box.index, 'index.mdb');
  const note = fs.readFileSync(`${file}-seal`, 'latin1');
  fs.writeFileSync(`${file}-seal`, note.replace(/^0/, process.pid));
  fs.writeFileSync(file, Buffer.alloc(fs.statSync(file).size, 'Z'));
  expect((await box.run('find')).stderr).toContain('is damaged');
});

test.for([
  ['18.20.4', 1],
  ['20.18.3', 1],
  ['21.7.3', 1],
  ['22.11.0', 1],
  ['22.12.0', 0],
  ['24.0.0', 0],
])('on Node %s the command ends with %i', async ([version, expected]) => {
  const box = library();
  const source = `Object.defineProperty(process.versions, 'node', { value: '${version}' })`;
  const { code, stderr } = await box.start(['scan', '--help'], preloading(box, source)).done;
  const line = `^metamine: this is Node.js ${version}; install .*22.12 or later\n$`;
  expect([code, stderr]).toEqual([expected, expected ? expect.stringMatching(line) : '']);
});
