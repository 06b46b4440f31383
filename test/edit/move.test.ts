import { spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { describe, expect, onTestFinished, test } from 'vitest';
import { writeAttribute } from '#built/src/api/attribute.js';
import { listFolder, md5 } from '#built/src/api/listing.js';
import { move, rename } from '#built/src/api/move.js';
import { deleteSidecar, readSidecar, writeSidecar } from '#built/src/api/sidecar.js';
import { readAttribute } from '../../miners/attribute/read.js';
import { xmpTitle } from '../support/images.js';
import { COMMAND, jsonLines, UNPRIVILEGED } from '../support/sandbox.js';
import { editSandbox, getfattr, messages, text } from './sandbox.js';

const OTHER_DISK = '/dev/shm';
const hasOtherDisk =
  fs.existsSync(OTHER_DISK) && fs.statSync(OTHER_DISK).dev !== fs.statSync(tmpdir()).dev;

test('a file takes its companions, attributes and id to its new name', async () => {
  const { write, ok, scan, records, names, tree } = editSandbox();
  const path = write('a.txt', 'text');
  const companions = {
    '.a.txt.meta': 'x: y',
    '.a.txt.language': 'fr',
    '.a.txt.notes': 'n',
    'a.info.json': '{}',
    'a.txt.xmp': xmpTitle('T'),
  };
  for (const [name, content] of Object.entries({
    ...companions,
    '.a.txt.swp': '',
    'sub/.keep': '',
  }))
    write(name, content);
  await scan();
  await ok('set', path, 'tags=t');
  await ok('set', path, 'rating=2', '--to', 'index');
  const { id, fields } = (await records())['a.txt'];
  const rehearsed = await ok('mv', '--dry-run', path, `${tree}/sub/b.log`);
  expect(await ok('mv', path, `${tree}/sub/b.log`)).toBe(rehearsed);
  expect(names()).toEqual(['.a.txt.swp', 'sub']);
  expect(names('sub')).toEqual([
    '.b.log.language',
    '.b.log.meta',
    '.b.log.notes',
    '.keep',
    'b.info.json',
    'b.log',
    'b.log.xmp',
  ]);
  expect(await records()).toEqual({ 'sub/b.log': expect.objectContaining({ id, fields }) });
});

test('a shared sidecar is copied, and goes with the last of its files', async () => {
  const { write, options, names, tree } = editSandbox();
  const [first, second] = ['a.jpg', 'a.nef', 'a.xmp', 'sub/.keep'].map((name) => write(name, name));
  await move(first, `${tree}/sub`, options);
  expect([names(), names('sub')]).toEqual([
    ['a.nef', 'a.xmp', 'sub'],
    ['.keep', 'a.jpg', 'a.xmp'],
  ]);
  const results = await move([second, `${tree}/a.xmp`], `${tree}/sub`, options);
  expect([results.map(messages), names()]).toEqual([[''], ['sub']]);
});

test.each(['b.txt', '.b.txt.meta'])('%s is never overwritten, and nothing moves', async (name) => {
  const { write, run, names, tree } = editSandbox();
  const [path, , obstacle] = ['a.txt', '.a.txt.meta', name].map((one) => write(one, one));
  const before = names();
  expect(await run('mv', path, `${tree}/b.txt`)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('exists'),
  });
  expect([names(), text(obstacle)]).toEqual([before, name]);
});

test('a file named ~ is not the home folder', async () => {
  const { write, start, names, tree } = editSandbox();
  for (const name of ['~', 'sub/.keep']) write(name, '');
  const { stderr } = await start(['mv', '~', 'sub'], { cwd: tree }).done;
  expect([stderr, names(), names('sub')]).toEqual(['', ['sub'], ['.keep', '~']]);
});

test('a sidecar that both names lead to is not removed as a copy', async ({ skip }) => {
  const { write, options, tree, home } = editSandbox();
  const [path, sidecar] = ['a.jpg', 'a.xmp'].map((name) => write(name, name));
  const twin = `${home}/twin`;
  fs.mkdirSync(twin);
  if (spawnSync('mount', ['--bind', tree, twin]).status !== 0) skip('mounting is not allowed');
  onTestFinished(() => void spawnSync('umount', ['-l', twin]));
  const [result] = await move(path, `${twin}/a.png`, options);
  expect([messages(result), text(sidecar)]).toEqual([expect.stringContaining('exists'), 'a.xmp']);
});

test('one source that fails does not stop the others', async () => {
  const { write, options, tree, names } = editSandbox();
  const [, path] = [write('sub/.keep', ''), write('a.txt', '')];
  const results = await move([`${tree}/no/file`, `${tree}/sub`, path], `${tree}/sub`, options);
  expect(results.map(({ errors }) => errors[0]?.code)).toEqual([
    'NOT_FOUND',
    'BAD_INPUT',
    undefined,
  ]);
  expect(names('sub')).toEqual(['.keep', 'a.txt']);
  await expect(move([path, path + 2], `${tree}/none`, options)).rejects.toThrow(/not a folder/);
});

test.runIf(hasOtherDisk)('files and folders cross file systems whole, with their ids', async () => {
  const { write, ok, tree, names } = editSandbox();
  const far = fs.mkdtempSync(`${OTHER_DISK}/metamine-test-`);
  onTestFinished(() => fs.rmSync(far, { recursive: true }));
  const [path, inner] = [
    write('a.txt', 'a'),
    write('sub/b.txt', 'b'),
    write('.a.txt.meta', 'x: y'),
  ];
  fs.symlinkSync('b.txt', `${tree}/sub/link`);
  fs.linkSync(inner, `${tree}/sub/.twin`);
  fs.chmodSync(inner, 0o640);
  fs.utimesSync(inner, 1e9, 1e9);
  await ok('scan', tree, far);
  await ok('set', path, inner, 'title=T');
  await ok('set', path, inner, 'rating=1', '--to', 'index');
  const summary = async () =>
    jsonLines(await ok('export', '--format', 'ndjson')).map(({ id, fields, mtime }) => [
      id,
      fields,
      mtime.slice(0, 19),
    ]);
  const before = await summary();
  await ok('mv', path, `${tree}/sub`, far);
  expect([names(), await summary()]).toEqual([[], before]);
  expect(fs.statSync(`${far}/sub/b.txt`)).toMatchObject({ mode: 0o100640, nlink: 2 });
  expect(fs.readlinkSync(`${far}/sub/link`)).toBe('b.txt');
  expect(getfattr(`${far}/a.txt`, 'user.dublincore.title')).toBe('T');
});

describe('functions for single files', () => {
  test('a sidecar is saved, read, renamed with its file, and deleted', async () => {
    const { write, options, names, tree } = editSandbox();
    const path = write('a.pdf', '');
    expect(await readSidecar(path, options)).toBeUndefined();
    write('.a.pdf.meta', '# mine\nkeywords:   salt\nold: x\n');
    const keys = { keywords: 'salt', age: 24, shelf: { rows: ['007'] } };
    await writeSidecar(path, keys, options);
    expect(text(`${tree}/.a.pdf.meta`)).toMatch(/^# mine\nkeywords: {3}salt\nage: 24\n/);
    const renamed = await rename(path, 'b.pdf', options);
    expect(await readSidecar(renamed, options)).toEqual({ ...keys, age: '24' });
    await expect(rename(renamed, '../c', options)).rejects.toThrow(/no file name/);
    await writeSidecar(renamed, {}, options);
    expect(names()).toEqual(['b.pdf']);
    for (const name of ['.b.pdf.meta', 'b.pdf.meta']) write(name, 'a: [');
    await expect(writeSidecar(renamed, keys, options)).rejects.toThrow(/line 1/);
    await deleteSidecar(renamed, options);
    expect(names()).toEqual(['b.pdf']);
  });

  test('an attribute of any name is written for a file or a folder', async () => {
    const { write, options, tree } = editSandbox();
    const path = write('a', '');
    expect(await writeAttribute(tree, 'mood', ['calm', 'dry'], options)).toBe(`${tree}/.mood`);
    expect(await readAttribute(path, 'mood', { all: true })).toEqual(['calm', 'dry']);
    expect(await writeAttribute(path, 'mood', [], options)).toBe(`${tree}/.a.mood`);
    expect(await readAttribute(path, 'mood')).toBeUndefined();
    await expect(writeAttribute(tree, './x', 'a', options)).rejects.toThrow(/no attribute name/);
    await expect(writeAttribute(`${tree}/no`, 'mood', 'a', options)).rejects.toThrow(
      /does not exist/,
    );
  });

  test('a folder is listed and counted, and a file digested', async () => {
    const { write, tree } = editSandbox();
    const [path] = [write('a', 'abc'), write('d/b', '')];
    fs.symlinkSync('nowhere', `${tree}/z`);
    const counts = { entries: 3, files: 1, folders: 1 };
    expect(await listFolder(tree)).toEqual({
      entries: ['a', 'd', 'z'],
      files: ['a'],
      folders: ['d'],
      counts,
    });
    expect((await listFolder(tree, { absolute: true })).files).toEqual([path]);
    expect([await listFolder(path), await md5(tree)]).toEqual([undefined, undefined]);
    expect(await md5(path)).toBe('900150983cd24fb0d6963f7d28e17f72');
  });
});

test.runIf(hasOtherDisk)('a read-only folder is not left on both file systems', () => {
  const { write, env, index, tree } = editSandbox();
  const path = write('album/locked/a.txt', 'text');
  const away = fs.mkdtempSync(`${OTHER_DISK}/metamine-`);
  fs.chmodSync(`${tree}/album/locked`, 0o555);
  const command = [process.execPath, COMMAND, '--index', index, 'mv', `${tree}/album`, away];
  const { status, stderr } = spawnSync(process.execPath, [UNPRIVILEGED, ...command], {
    env,
    encoding: 'utf8',
  });
  const arrived = fs.readdirSync(away);
  fs.chmodSync(`${tree}/album/locked`, 0o755);
  fs.rmSync(away, { recursive: true });
  expect([status, arrived, text(path)]).toEqual([1, [], 'text']);
  expect(stderr).toMatch(/permission denied/);
});
