import { chmodSync, existsSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import exiftool from '../../miners/exiftool/index.js';
import { ExifTool } from '../../miners/exiftool/process.js';
import { DEFAULT_LIMITS } from '../../src/model/limits.js';
import { library } from '../api/library.js';
import { mineContent } from '../support/mine.js';
import { needs } from '../support/needs.js';
import { eventually, PROJECT, scratch, write } from '../support/sandbox.js';

const EPS = '%!PS-Adobe-3.0 EPSF-3.0\n%%Title: Dunes\n%%Creator: a program\n%%EndComments\n';

/** Whether the process is still at work. One whose parent is gone may stay listed as a zombie. */
function isRunning(pid) {
  try {
    return !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'latin1'));
  } catch {
    return false;
  }
}

/** A stand-in for ExifTool's library, which notes its process and does what the file's name says. */
function standIn() {
  const folder = scratch();
  write(
    join(folder, 'Image/ExifTool.pm'),
    `package Image::ExifTool;
    sub new { bless {} } sub Options {} sub GetGroup { 'File' } sub GetTagName { shift }
    sub GetFoundTags { 'Title' }
    sub ImageInfo {
      open my $log, '>', '${folder}/pid'; print $log $$; close $log;
      1 while $_[1] =~ /endless/;
      my @all; push @all, 'x' x 1e6 while $_[1] =~ /greedy/;
      kill 'KILL', $$ if $_[1] =~ /fatal/;
      return { Title => $_[1] };
    } 1;`,
  );
  const pid = () => Number(readFileSync(join(folder, 'pid'), 'latin1'));
  const tool = (limits) =>
    new ExifTool({ perl: 'perl', library: folder }, { ...DEFAULT_LIMITS, ...limits });
  return { folder, pid, tool };
}

test.each([
  ['greedy', { memory: 64 * 2 ** 20 }, 'limits.memory'],
  ['fatal', {}, 'ExifTool stopped'],
])('a %s file costs only its own record', async (name, limits, message) => {
  needs('perl');
  const { pid, tool } = standIn();
  const reader = tool(limits);
  await expect(reader.read(name)).rejects.toThrow(message);
  expect(isRunning(pid())).toBe(false);
  expect((await reader.read('next')).map(String)).toEqual(['Title', 'next']);
});

test('Perl is ended at the deadline', async () => {
  needs('perl');
  const { folder, pid, tool } = standIn();
  await expect(tool({ timeout: 1 }).read('endless')).rejects.toThrow('limits.timeout');
  // On a busy machine it may not even have reached the file.
  expect(existsSync(join(folder, 'pid')) && isRunning(pid())).toBe(false);
});

test('an idle Perl ends, and the next file starts another', async () => {
  needs('perl');
  const { pid, tool } = standIn();
  const reader = tool();
  await reader.read('first');
  await eventually(() => expect(isRunning(pid())).toBe(false));
  expect((await reader.read('next')).map(String)).toEqual(['Title', 'next']);
});

test('a busy Perl does not outlive a metamine that is killed', async () => {
  needs('perl');
  const { folder, pid } = standIn();
  const box = library({ 'endless.eps': EPS });
  box.configure({ limits: { timeout: 3600 } });
  // The first folder of modules wins.
  const wrapper = `#!/bin/sh\nPATH='${process.env.PATH}' exec perl -I '${folder}' "$@"\n`;
  chmodSync(write(join(folder, 'perl'), wrapper), 0o755);
  const { child } = box.start(['scan', box.tree], { env: { PATH: folder } });
  await eventually(() => expect(pid()).toBeGreaterThan(0));
  child.kill('SIGKILL');
  await eventually(() => expect(isRunning(pid())).toBe(false));
});

test('without Perl there is no error, and files are read once it is there', async () => {
  const box = library({ 'a.eps': EPS });
  const PATH = join(box.home, 'empty');
  mkdirSync(PATH);
  expect((await box.start(['scan', box.tree], { env: { PATH } }).done).code).toBe(0);
  const { mime, fields, errors } = (await box.records())['a.eps'];
  expect([mime, fields, errors]).toEqual(['application/postscript', {}, []]);
  needs('perl');
  await box.ok('scan', box.tree);
  expect(await box.fields()).toEqual({ 'a.eps': { title: 'Dunes' } });
});

test.each(['-a.eps', 'a\n b.eps', '>é 砂.eps', 'a.eps |'])(
  'the name %j is only a name',
  async (name) => {
    needs('perl');
    expect((await mineContent(exiftool, name, EPS)).fields).toEqual({ title: 'Dunes' });
  },
);

test.each(['a.js', 'a.bin', 'a.so', 'a.zip', 'a.tar', 'a.json', 'a.ico', 'a.woff2', 'a.jpg'])(
  '%s starts no Perl',
  async (name) => {
    expect(await mineContent(exiftool, name, '\x7fELF\x02\x01\x01\0')).toBeUndefined();
  },
);

test('an edit of another value copies none of its own', async () => {
  needs('perl');
  const content = readFileSync(join(PROJECT, 'test/fixtures/formats/sample.jp2'));
  const box = library({ 'a.jp2': content });
  await box.ok('set', box.at('a.jp2'), 'tags=+own', '--to', 'sidecar');
  const [sidecar] = readdirSync(box.tree).filter((name) => name !== 'a.jp2');
  expect(readFileSync(box.at(sidecar), 'utf8')).not.toMatch(/sand|Dünen/);
  await box.scan();
  expect((await box.fields())['a.jp2'].tags).toEqual(['own', 'sand', '砂丘']);
  expect(readFileSync(box.at('a.jp2'))).toEqual(content);
});
