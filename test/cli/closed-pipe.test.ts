import { rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { sandbox } from '../support/sandbox.js';

async function unread(box, ...args) {
  const { child, done } = box.start(args);
  child.stdout.destroy();
  child.stderr.destroy();
  return (await done).code;
}

test('an edit and its undo go on to their end when nobody reads their output', async () => {
  const box = sandbox();
  // Results are printed folder by folder, so the first comes long before the end.
  for (const folder of ['a', 'b', 'c']) box.write(`${folder}/note.txt`, folder);
  await box.scan();
  expect(await unread(box, 'set', '--query', 'note', 'rating=3')).toBe(0);
  expect(await box.ok('find', '--count', 'rating:3')).toBe('3\n');
  expect(await unread(box, 'undo')).toBe(0);
  expect(await box.ok('find', '--count', '-has:rating')).toBe('3\n');
});

test('the vault stores every file, and tells of damage, when nobody reads its output', async () => {
  const box = sandbox();
  const paths = ['a', 'b', 'c'].map((name) => box.write(name, name));
  const vault = ['vault', '--vault', `${box.index}-vault`];
  expect(await unread(box, ...vault, 'add', ...paths)).toBe(0);
  const stored = (await box.ok(...vault, 'ls', '--json')).trim().split('\n');
  expect(stored).toHaveLength(3);
  rmSync(JSON.parse(stored[0]).path);
  expect(await unread(box, ...vault, 'verify')).toBe(1);
});
