import { chmodSync, existsSync, linkSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { draftPathOf } from '#built/src/fs/replace-file.js';
import { PROJECT, sandbox, UNPRIVILEGED, write } from '../support/sandbox.js';

test('hard links and drafts that were left are no obstacle where locks are those of NFS', async () => {
  const box = sandbox();
  const [linked, note] = [box.write('a.txt', 'a'), box.write('b.md', 'b\n')];
  linkSync(linked, join(box.home, 'other.txt'));
  write(draftPathOf(note), 'left');
  chmodSync(write(draftPathOf(linked), 'left'), 0o444);
  const env = { NODE_OPTIONS: `--import ${JSON.stringify(join(PROJECT, 'test/fs/nfs-flock.js'))}` };
  const run = (...args) => box.start(args, { env, wrapper: [process.execPath, UNPRIVILEGED] }).done;
  expect(await run('set', linked, note, 'title=New')).toMatchObject({
    code: 0,
    stdout: 'tree/a.txt: title=New -> xattr\ntree/b.md: title=New -> embedded\n',
  });
  expect(readdirSync(box.tree).sort()).toEqual(['a.txt', 'b.md']);

  // A store or an export is replaced without the lock of its folder.
  const output = join(box.home, 'out.json');
  write(draftPathOf(output), 'left');
  await box.scan();
  expect((await run('export', '-o', output)).code).toBe(0);
  expect([existsSync(output), existsSync(draftPathOf(output))]).toEqual([true, false]);
});
