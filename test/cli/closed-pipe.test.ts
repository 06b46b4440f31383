import { expect, test } from 'vitest';
import { sandbox } from '../support/sandbox.js';

test('an edit and its undo go on to their end when nobody reads their output', async () => {
  const box = sandbox();
  // Results are printed folder by folder, so the first comes long before the end.
  for (const folder of ['a', 'b', 'c']) box.write(`${folder}/note.txt`, folder);
  await box.scan();
  async function unread(...args) {
    const { child, done } = box.start(args);
    child.stdout.destroy();
    child.stderr.destroy();
    return (await done).code;
  }
  expect(await unread('set', '--query', 'note', 'rating=3')).toBe(0);
  expect(await box.ok('find', '--count', 'rating:3')).toBe('3\n');
  expect(await unread('undo')).toBe(0);
  expect(await box.ok('find', '--count', '-has:rating')).toBe('3\n');
});
