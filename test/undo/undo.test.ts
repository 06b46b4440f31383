import { execFileSync } from 'node:child_process';
import {
  copyFileSync,
  mkdirSync,
  renameSync,
  rmdirSync,
  rmSync,
  statSync,
  utimesSync,
} from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { setAttributeSync } from '@napi-rs/xattr';
import { describe, expect, test } from 'vitest';
import { exiftool, text } from '../edit/sandbox.js';
import { jpeg } from '../support/images.js';
import { needs } from '../support/needs.js';
import { jsonLines, write } from '../support/sandbox.js';
import { undoSandbox } from './sandbox.js';

const NOTE = '---\ntitle: Old # mine\nrating: 1\n---\nText\n';
const EXIFTOOL = createRequire(import.meta.url)('exiftool-vendored.pl');
const writeTags = (path, ...tags) =>
  execFileSync('perl', [EXIFTOOL, '-q', '-n', '-overwrite_original', ...tags, path]);

describe('values', () => {
  test.each(['embedded', 'xattr', 'sidecar', 'attribute', 'index'])(
    'go back in %s, and forth again',
    async (to) => {
      const box = await undoSandbox();
      const path = box.write('a.md', 'Text\n');
      await box.workspace.setFields(path, { title: 'Old', rating: 1 }, { to });
      const before = box.snapshot();
      const [result] = await box.workspace.setFields(
        path,
        { title: 'New', rating: null, tags: '+a' },
        { to },
      );
      expect(result.old).toEqual({ title: 'Old', rating: 1, tags: null });
      const after = box.snapshot();
      const rehearsed = await box.undo(undefined, { dryRun: true });
      expect(box.snapshot()).toEqual(after);
      expect(await box.undo()).toEqual(rehearsed);
      expect([box.snapshot(), await box.fields(path)]).toEqual([
        before,
        { title: 'Old', rating: 1 },
      ]);
      await box.undo(3);
      expect([box.snapshot(), await box.fields(path)]).toEqual([
        after,
        { title: 'New', tags: ['a'] },
      ]);
    },
  );

  test.each(['embedded', 'xattr', 'sidecar', 'index'])(
    'that were changed since in %s stay and are named',
    async (to) => {
      const box = await undoSandbox();
      const path = box.write('a.md', 'Text\n');
      for (const values of [
        { title: 'Old', rating: 1 },
        { title: 'New', rating: 2 },
        { title: 'Newer' },
      ])
        await box.workspace.setFields(path, values, { to });
      expect(await box.errorsOfUndo(2)).toBe(
        `${path}: title: it was changed since and stays "Newer"; before the edit it was "Old"`,
      );
      expect(await box.fields(path)).toEqual({ title: 'Newer', rating: 1 });
    },
  );

  test("go back without another program's changes", async () => {
    const box = await undoSandbox();
    const path = box.write('a.md', NOTE);
    await box.workspace.setFields(path, { rating: 2 });
    renameSync(path, `${path}~`);
    write(path, `${text(`${path}~`)}More\n`);
    expect(await box.errorsOfUndo()).toBe('');
    expect(text(path)).toBe(`${NOTE}More\n`);
  });

  test('go back to the very tags that held them, in a photo that was changed since', async () => {
    needs('perl');
    const box = await undoSandbox();
    const path = box.write('a.jpg', jpeg());
    const position = [
      '-GPSLatitude=48',
      '-GPSLatitudeRef=N',
      '-GPSLongitude=11',
      '-GPSLongitudeRef=E',
    ];
    writeTags(path, '-IPTC:Headline=Dawn', '-Artist=Ann', '-GPSAltitude=520', ...position);
    await box.workspace.unsetFields(path, ['title', 'creator', 'latitude']);
    writeTags(path, '-XMP:Label=Red');
    expect(await box.errorsOfUndo()).toBe('');
    const tags = exiftool(path);
    expect(tags).toMatchObject({
      'IPTC:Headline': 'Dawn',
      'IFD0:Artist': 'Ann',
      'GPS:GPSAltitude': 520,
      'XMP-xmp:Label': 'Red',
    });
    expect(Object.keys(tags).filter((tag) => tag.startsWith('XMP'))).toEqual([
      'XMP-x:XMPToolkit',
      'XMP-xmp:Label',
    ]);
  });

  test('go back in an XMP sidecar that was changed since, with the paths of a tag', async () => {
    needs('perl');
    const box = await undoSandbox();
    const [path, sidecar] = [box.write('a.txt', 'a'), join(box.tree, 'a.txt.xmp')];
    await box.workspace.setFields(
      path,
      { tags: ['Heron', 'b'], tag_paths: ['Birds/Heron'] },
      { to: 'xmp' },
    );
    const { 'XMP-dc:Subject': tags, 'XMP-lr:HierarchicalSubject': paths } = exiftool(sidecar);
    for (const values of [{ tags: '-Heron' }, { rating: 2 }])
      await box.workspace.setFields(path, values, { to: 'xmp' });
    expect(await box.errorsOfUndo(2)).toBe('');
    expect(exiftool(sidecar)).toMatchObject({
      'XMP-dc:Subject': tags,
      'XMP-lr:HierarchicalSubject': paths,
      'XMP-xmp:Rating': 2,
    });
    expect(exiftool(sidecar)).not.toHaveProperty(['XMP-x:XMPToolkit']);
  });

  test('go back as the bytes that they were, with the old modification time', async () => {
    const box = await undoSandbox();
    const [note, plain] = [box.write('a.md', NOTE), box.write('b.txt', 'b')];
    setAttributeSync(plain, 'user.xdg.comment', Buffer.from('caf\xe9\0', 'latin1'));
    utimesSync(note, 1, 1_000_000.25);
    const before = box.snapshot();
    await box.workspace.setFields([note, plain, box.tree], { description: 'New' });
    await box.workspace.writeSidecar(plain, { shelf: 'B' });
    await box.workspace.writeAttribute(plain, 'tags', ['x']);
    for (let count = 0; count < 3; count++) expect(await box.errorsOfUndo()).toBe('');
    expect([box.snapshot(), statSync(note).mtimeMs]).toEqual([before, 1_000_000_250]);
    await expect(box.undo()).rejects.toThrow('nothing to undo');
    await expect(box.undo(1)).rejects.toThrow('edit 1 is undone already; to make it again, undo 6');
  });

  test('that a plugin wrote by its own means go back field by field', async () => {
    const folder = (await undoSandbox()).home;
    const miner = write(
      join(folder, 'miner.mjs'),
      `export default () => ({ name: 'first', version: 1, priority: 99,
      accepts: () => true, mine: async (file) => ({ fields: { title: (await import('node:fs')).readFileSync(file.path, 'utf8') } }) });`,
    );
    const scribe = write(
      join(folder, 'scribe.mjs'),
      `export default () => ({ name: 'first', priority: 99,
      accepts: () => true, write: async (file, { title }) => (await import('node:fs')).writeFileSync(file.path, title ?? '') });`,
    );
    const box = await undoSandbox({
      miners: { first: { module: miner } },
      scribes: { first: { module: scribe } },
    });
    const path = box.write('a.txt', 'Old');
    await box.workspace.setFields(path, { title: 'New' });
    expect([text(path), await box.errorsOfUndo(), text(path)]).toEqual(['New', '', 'Old']);
  });
});

describe('a file that was renamed since is followed', () => {
  test.each([
    ['by mv', (box, from, to) => box.workspace.move(from, to), 'sub/b.md'],
    ['by another program', (_, from, to) => renameSync(from, to), 'b.md'],
    [
      'to a folder that was then scanned',
      (box, from, to) => (renameSync(from, to), box.workspace.scan(box.tree)),
      'sub/b.md',
    ],
  ])('%s, although its old name is taken', async (_, rename, name) => {
    const box = await undoSandbox();
    const [path, renamed] = [box.write('a.md', NOTE), join(box.tree, name)];
    mkdirSync(join(box.tree, 'sub'));
    await box.workspace.setFields(path, { title: 'New' });
    await rename(box, path, renamed);
    copyFileSync(renamed, path);
    expect((await box.history({ file: renamed })).at(-1).number).toBe(1);
    expect(await box.errorsOfUndo(1)).toBe('');
    expect([text(renamed), (await box.fields(path)).title]).toEqual([NOTE, 'New']);
  });

  test('and one that is gone is named, and tried again by the next undo', async () => {
    const box = await undoSandbox();
    const [path, away] = [box.write('a.md', NOTE), join(box.home, 'away.md')];
    await box.workspace.setFields(path, { title: 'New' });
    renameSync(path, away);
    expect(await box.errorsOfUndo()).toMatch(/a.md: no such file/);
    renameSync(away, path);
    expect([await box.errorsOfUndo(), text(path)]).toEqual(['', NOTE]);
  });
});

describe('a move', () => {
  test('goes back with its companions, kept values and id, also to a folder that was removed', async () => {
    const box = await undoSandbox();
    const path = box.write('old/a.txt', 'a');
    box.write('old/.a.txt.meta', 'title: A\n');
    box.write('new/.b.txt.tags', 'not its own\n');
    await box.workspace.scan(box.tree);
    await box.workspace.setFields(path, { rating: 3 }, { to: 'index' });
    const [before, { id }] = [box.snapshot(), await box.workspace.show(path)];
    await box.workspace.move(path, join(box.tree, 'new/b.txt'));
    rmdirSync(join(box.tree, 'old'));
    const progress = [];
    await box.undo(undefined, { onProgress: (step) => progress.push(step) });
    expect(progress).toEqual([{ done: 1, total: 1 }]);
    expect(box.snapshot()).toEqual(before);
    expect(await box.workspace.show(path)).toMatchObject({ id, fields: { title: 'A', rating: 3 } });
  });

  test("takes photo editors' files along and back, and names the raw file and video that stay", async () => {
    const box = await undoSandbox();
    const names =
      'a.jpg a.jpg.xmp a_01.jpg.xmp a.jpg.pp3 a.jpg.dop a.AAE a.NEF a.NEF.pp3 a.MOV'.split(' ');
    const [path] = names.map((name) => box.write(name, name));
    const before = box.snapshot();
    const [{ companions, leftBehind }] = await box.workspace.move(path, join(box.tree, 'b.jpg'));
    const short = (one) => one.slice(box.tree.length + 1);
    expect(
      companions.map(({ to, shared }) => short(to) + (shared ? ' copied' : '')).sort(),
    ).toEqual(['b.AAE copied', 'b.jpg.dop', 'b.jpg.pp3', 'b.jpg.xmp', 'b_01.jpg.xmp']);
    expect(leftBehind.map(short)).toEqual(['a.MOV', 'a.NEF']);
    expect([await box.errorsOfUndo(), box.snapshot()]).toEqual(['', before]);
  });

  test('never overwrites on its way back', async () => {
    const box = await undoSandbox();
    const path = box.write('a.txt', 'moved');
    await box.workspace.rename(path, 'b.txt');
    write(path, 'other');
    expect([await box.errorsOfUndo(), text(path)]).toEqual([
      expect.stringMatching(/never overwritten/),
      'other',
    ]);
    rmSync(path);
    expect([await box.errorsOfUndo(), text(path)]).toEqual(['', 'moved']);
  });
});

test('an edit that is running is not undone', async () => {
  const box = await undoSandbox();
  let refusal;
  const onResult = async () => void (refusal = await box.undo().catch((error) => error.message));
  await box.workspace.setFields(box.write('a.md', NOTE), { title: 'New' }, { onResult });
  expect(refusal).toMatch(/edit 1 is still running/);
});

test('the commands shift a date, list the edit and take it back', async () => {
  const box = await undoSandbox();
  const path = box.write('a.md', '---\ndate: 2019-12-31T23:00:00+02:00\n---\n');
  utimesSync(path, 1, 1000);
  await box.ok('set', path, 'date=+1h30m', 'rating=-1', '--keep-mtime');
  expect(statSync(path).mtimeMs).toBe(1_000_000);
  expect(await box.ok('history', path)).toMatch(
    /^1 .* set {2}1 file\n {2}tree\/a.md: date: "2019-12-31T23:00:00\+02:00" -> "2020-01-01T00:30:00\+02:00" {2}rating: nothing -> -1/,
  );
  expect(await box.ok('undo')).toBe(
    'tree/a.md: date=2019-12-31T23:00:00+02:00  rating removed -> embedded\n',
  );
  expect(jsonLines(await box.ok('history', '--json'))).toMatchObject([
    { number: 2, command: 'undo', undoes: 1 },
    { number: 1, undoneBy: 2 },
  ]);
});
