import { appendFileSync, cpSync, existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { setAttributeSync } from '@napi-rs/xattr';
import { expect, test } from 'vitest';
import { dropOldEdits, editNumbers } from '#built/src/journal/folder.js';
import { getfattr, messages, text } from '../edit/sandbox.js';
import { PROJECT, scratch, write } from '../support/sandbox.js';
import { undoSandbox } from '../undo/sandbox.js';

test('the journal is private, is not indexed, and outlasts a rebuild', async () => {
  const box = await undoSandbox();
  const path = box.write('a.md', '# A\n');
  await box.workspace.setFields(path, { title: 'New' });
  const folder = join(box.index, 'edit-journal');
  expect(statSync(folder).mode & 0o777).toBe(0o700);
  expect(readdirSync(folder).map((name) => statSync(join(folder, name)).mode & 0o777)).toEqual([
    0o600, 0o600,
  ]);
  await box.workspace.scan(box.home);
  await box.workspace.scan(box.home, { rebuild: true });
  expect(await box.workspace.count()).toBe(1);
  await box.undo();
  expect(text(path)).toBe('# A\n');
});

test('nothing is written where the journal cannot be', async () => {
  const box = await undoSandbox();
  write(join(box.index, 'edit-journal'), 'in the way');
  const path = box.write('a.md', '# A\n');
  const [result] = await box.workspace.setFields(path, { title: 'New' });
  expect(messages(result)).toMatch(/cannot write the journal/);
  expect([result.writes, text(path)]).toEqual([[], '# A\n']);
});

test('a dry run, and an edit that changes nothing, leave no entry', async () => {
  const box = await undoSandbox();
  const path = box.write('a.md', '---\ntitle: A\n---\n');
  await box.workspace.setFields(path, { title: 'B' }, { dryRun: true });
  await box.workspace.setFields(path, { title: 'A' });
  expect(await box.history()).toEqual([]);
  await expect(box.undo()).rejects.toThrow('there is nothing to undo');
});

test('the oldest edits go when there are too many or they are too large, but never the newest', () => {
  const index = scratch();
  for (const number of [1, 2, 3, 9, 10]) {
    write(join(index, `edit-journal/${number}.ndjson`), '');
    write(join(index, `edit-journal/${number}.bytes`), Buffer.alloc(100_000));
  }
  const leftBy = (limits) => (dropOldEdits(index, editNumbers(index), limits), editNumbers(index));
  expect(leftBy({ edits: 4, bytes: Infinity })).toEqual([10, 9, 3, 2]);
  expect(leftBy({ edits: 4, bytes: 250_000 })).toEqual([10, 9]);
  expect(leftBy({ edits: 4, bytes: 1 })).toEqual([10]);
  expect(readdirSync(join(index, 'edit-journal')).sort()).toEqual(['10.bytes', '10.ndjson']);
});

test('a line that was cut short is passed over, and damaged bytes harm no file', async () => {
  const box = await undoSandbox();
  const path = box.write('a.md', '---\ntitle: Old\n---\n');
  await box.workspace.setFields(path, { title: 'New' });
  appendFileSync(join(box.index, 'edit-journal/1.ndjson'), '{"kind":"wri');
  const bytes = join(box.index, 'edit-journal/1.bytes');
  write(bytes, readFileSync(bytes, 'latin1').replace('Old', 'Odd'));
  expect(messages((await box.undo()).edits[0])).toMatch(/1.bytes cannot be used/);
  expect(text(path)).toBe('---\ntitle: New\n---\n');
});

test('a later format is refused', async () => {
  const box = await undoSandbox();
  write(join(box.index, 'edit-journal/1.ndjson'), '{"kind":"edit","format":2}\n');
  await expect(box.undo()).rejects.toMatchObject({ code: 'FORMAT_VERSION' });
});

test('a journal of format 1 is listed and undone', async () => {
  const box = await undoSandbox();
  const fixture = join(PROJECT, 'test/fixtures/journal-v1');
  cpSync(join(fixture, 'edited'), box.tree, { recursive: true });
  setAttributeSync(join(box.tree, 'moved.txt'), 'user.xdg.comment', 'New');
  cpSync(join(fixture, 'edit-journal'), join(box.index, 'edit-journal'), { recursive: true });
  for (const number of [1, 2, 3, 4]) {
    const file = join(box.index, `edit-journal/${number}.ndjson`);
    write(file, text(file).replaceAll('/TREE', box.tree));
  }
  const entries = await box.history();
  expect(entries.map(({ command }) => command)).toEqual(['mv', 'set', 'set', 'set']);
  expect(entries[3].files[0].changes).toEqual([{ field: 'title', old: 'Old', new: 'New' }]);
  for (const { number } of entries) expect(await box.errorsOfUndo(number)).toBe('');
  expect(text(join(box.tree, 'a.md'))).toBe(`---\ntitle: Old\n---\n${'Some words.\n'.repeat(40)}`);
  expect(text(join(box.tree, '.b.txt.meta'))).toBe('# mine\ntitle: Old\n');
  expect(getfattr(join(box.tree, 'b.txt'), 'user.xdg.comment')).toBe('Old');
  expect(existsSync(join(box.tree, 'moved.txt'))).toBe(false);
});
