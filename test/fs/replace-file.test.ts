import { spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { osPath } from '../../src/fs/paths.js';
import { draftPathOf, replaceFile } from '../../src/fs/replace-file.js';
import { getXattr, setXattr } from '../../src/fs/xattr.js';
import { PROJECT, scratch, write } from '../support/sandbox.js';

const writing = (text) => (draft) => draft.handle.writeFile(text);
const textOf = (file) => fs.readFileSync(osPath(file), 'utf8');

function start() {
  const folder = scratch();
  return { folder, file: write(join(folder, 'a'), 'old'), names: () => fs.readdirSync(folder) };
}

it.each(['new', 'n'.repeat(255), 'a\udcff'])('creates a file, name %#', async (name) => {
  const file = join(scratch(), name);
  expect(await replaceFile(file, writing('new'), 0o600)).toBe(true);
  expect([textOf(file), fs.statSync(osPath(file)).mode & 0o777]).toEqual(['new', 0o600]);
});

it('keeps mode and extended attributes', async () => {
  const { file } = start();
  const before = fs.openSync(file);
  fs.fchmodSync(before, 0o751);
  setXattr(before, 'user.tags', Buffer.from('sand'));
  await replaceFile(file, writing('new'));
  const after = fs.openSync(file);
  expect([textOf(file), fs.fstatSync(after).mode & 0o777]).toEqual(['new', 0o751]);
  expect(String(getXattr(after, 'user.tags'))).toBe('sand');
  [before, after].forEach((fd) => fs.closeSync(fd));
});

it('writes through a symbolic link, unless it leads nowhere', async () => {
  const { folder, file } = start();
  const link = join(folder, 'link');
  fs.symlinkSync('a', link);
  await replaceFile(link, writing('new'));
  expect([fs.readlinkSync(link), textOf(file)]).toEqual(['a', 'new']);
  fs.rmSync(file);
  await expect(replaceFile(link, writing('new'))).rejects.toThrow('a symbolic link to nothing');
});

it('leaves the old file and no draft if the writer declines or throws', async () => {
  const { file, names } = start();
  expect(await replaceFile(file, async () => false)).toBe(false);
  await expect(replaceFile(file, () => Promise.reject(new Error('full')))).rejects.toThrow('full');
  expect([textOf(file), names()]).toEqual(['old', ['a']]);
});

it('refuses to undo the change of another program', async () => {
  const { file } = start();
  const interfered = replaceFile(file, async () => void write(file, 'theirs'));
  await expect(interfered).rejects.toMatchObject({ code: 'CONFLICT' });
  expect(textOf(file)).toBe('theirs');
});

it('refuses what is not a regular file', async () => {
  const { folder } = start();
  fs.mkdirSync(join(folder, 'sub'));
  await expect(replaceFile(join(folder, 'sub'), writing(''))).rejects.toThrow('not a regular file');
});

it('makes writers take turns', async () => {
  const { file, names } = start();
  const append = () => replaceFile(file, (draft) => draft.handle.writeFile(`${textOf(file)}+`));
  await Promise.all(Array.from({ length: 8 }, append));
  expect([textOf(file), names()]).toEqual(['old++++++++', ['a']]);
});

it('leaves the old file to a killed writer, and clears its draft next time', async () => {
  const { file, names } = start();
  const script = `
    const { replaceFile } = await import('./dist/src/fs/replace-file.js');
    await replaceFile(process.argv[1], async ({ handle }) => {
      await handle.writeFile('half of something long');
      process.kill(process.pid, 'SIGKILL');
    });`;
  spawnSync(process.execPath, ['--input-type=module', '-e', script, file], { cwd: PROJECT });
  expect([textOf(file), textOf(draftPathOf(file))]).toEqual(['old', 'half of something long']);
  await replaceFile(file, writing('new'));
  expect([textOf(file), names()]).toEqual(['new', ['a']]);
});
