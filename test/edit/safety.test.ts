import { spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { expect, test } from 'vitest';
import { listXattrs, setXattr } from '../../src/fs/xattr.js';
import { jpeg, segment } from '../support/images.js';
import { needs } from '../support/needs.js';
import { COMMAND, eventually } from '../support/sandbox.js';
import { editSandbox, getfattr, messages, places, text } from './sandbox.js';

/** A config whose scribe runs `fill` as the body of a rewrite. */
function rewriter(write, fill) {
  const module = write(
    '../scribe.mjs',
    `import * as fs from 'node:fs';
    export default () => ({ name: 'own', priority: 99, accepts: () => true,
      write: (file) => file.rewrite(async (draft) => { fs.writeFileSync(draft, 'half'); ${fill} }) });`,
  );
  return { scribes: { own: { module } } };
}

test('a rewrite keeps mode, owner and attributes, and goes through a symbolic link', async () => {
  needs('perl');
  const { write, set, tree, fields } = editSandbox();
  const path = write('a.jpg', jpeg());
  fs.chmodSync(path, 0o640);
  if (process.getuid() === 0) fs.chownSync(path, 1234, 1234);
  const fd = fs.openSync(path);
  setXattr(fd, 'user.other', Buffer.from('kept'));
  fs.closeSync(fd);
  const { mode, uid, gid } = fs.statSync(path);
  fs.symlinkSync('a.jpg', `${tree}/link`);
  expect(places(await set(`${tree}/link`, { title: 'T' }))).toEqual(['embedded']);
  expect(fs.statSync(path)).toMatchObject({ mode, uid, gid });
  expect(getfattr(path, 'user.other')).toBe('kept');
  expect(fs.readlinkSync(`${tree}/link`)).toBe('a.jpg');
  expect((await fields(path)).title).toBe('T');
});

test('a file with hard links goes to the next scribe', async () => {
  const { write, set, tree, fields } = editSandbox();
  const path = write('a.jpg', jpeg());
  fs.linkSync(path, `${tree}/b.jpg`);
  expect((await set(path, { title: 'T' })).notes[0]).toMatch(/hard links/);
  expect(fs.statSync(path).nlink).toBe(2);
  expect((await fields(`${tree}/b.jpg`)).title).toBe('T');
});

test('a file that changes meanwhile is not clobbered', async () => {
  const { write, set, names } = editSandbox();
  const path = write('a.txt', 'old');
  const config = rewriter(write, `fs.writeFileSync(file.path, 'theirs')`);
  expect((await set(path, { title: 'T' }, { config })).errors).toMatchObject([
    { code: 'CONFLICT' },
  ]);
  expect([text(path), names()]).toEqual(['theirs', ['a.txt']]);
});

test('after kill -9 the file is whole, and an edit of its neighbour clears the draft', async () => {
  const { write, configure, start, set, names } = editSandbox();
  const [path, other] = [write('a.txt', 'old'), write('b.txt', '')];
  configure(rewriter(write, 'await new Promise(() => setInterval(() => {}, 1000))'));
  const { child, done } = start(['set', path, 'title=T']);
  await eventually(() => expect(names()).toHaveLength(3));
  child.kill('SIGKILL');
  await done;
  await set(other, { title: 'T' });
  expect([text(path), names()]).toEqual(['old', ['a.txt', 'b.txt']]);
});

test('a write that runs out of room fails, and leaves the old file alone', () => {
  needs('perl');
  const { write, env, index, names } = editSandbox();
  const content = jpeg({ segments: [segment(0xe9, Buffer.alloc(60_000))] });
  const path = write('a.jpg', content);
  const command = [process.execPath, COMMAND, '--index', index, 'set', path, 'title=T'];
  const limited = ['-c', 'trap "" XFSZ; ulimit -f 40; exec "$@"', 'sh', ...command];
  const { status, stderr } = spawnSync('sh', limited, { env, encoding: 'utf8' });
  expect([status, stderr]).toEqual([1, expect.stringMatching(/file too large/)]);
  expect([fs.readFileSync(path), names()]).toEqual([content, ['a.jpg']]);
});

test.each(['embedded', 'xattr', 'sidecar'])('commands at once lose no tag in %s', async (to) => {
  if (to === 'embedded') needs('perl');
  const { write, ok, fields } = editSandbox();
  const path = write('a.jpg', jpeg());
  const tags = ['a', 'b', 'c', 'd'];
  await Promise.all(tags.map((tag) => ok('set', path, `tags=+${tag}`, '--to', to)));
  expect((await fields(path)).tags.toSorted()).toEqual(tags);
});

test.each([
  ['.a.txt.meta', 'title: [broken\n', 'sidecar'],
  ['a.txt.xmp', '<x:xmpmeta><broken', 'sidecar'],
  ['.a.txt.tags', '!_TAG_FILE_FORMAT\t2\n', 'attribute'],
])('%s, which does not parse, is never overwritten', async (name, content, to) => {
  const { write, set } = editSandbox();
  const [path, companion] = [write('a.txt', ''), write(name, content)];
  expect(messages(await set(path, ['tags=a'], { to }))).toContain(name);
  expect(text(companion)).toBe(content);
});

test('a link in the place of a sidecar is not written through', async () => {
  const { write, set, tree } = editSandbox();
  const [path, other] = [write('a.txt', ''), write('other', 'kept')];
  fs.symlinkSync(other, `${tree}/.a.txt.meta`);
  expect(messages(await set(path, ['title=T'], { to: 'sidecar' }))).toMatch(/not a regular file/);
  expect(text(other)).toBe('kept');
});

test('the sidecar of a private file is private', async () => {
  const { write, set, tree } = editSandbox();
  const path = write('a.txt', '');
  fs.chmodSync(path, 0o600);
  await set(path, ['title=T'], { to: 'sidecar' });
  expect(fs.statSync(`${tree}/.a.txt.meta`).mode & 0o777).toBe(0o600);
});

test("a rewrite does not give a file its folder's default ACL", async () => {
  const { write, set, tree } = editSandbox();
  const path = write('a.md', 'text\n');
  // Version 2, then tag, permissions and id: the owner, user 1234, the group, the mask, others.
  const entries =
    '01000600ffffffff02000600d204000004000400ffffffff10000600ffffffff20000000ffffffff';
  const folder = fs.openSync(tree);
  setXattr(folder, 'system.posix_acl_default', Buffer.from(`02000000${entries}`, 'hex'));
  fs.closeSync(folder);
  expect(places(await set(path, { title: 'T' }))).toEqual(['embedded']);
  const fd = fs.openSync(path);
  expect(listXattrs(fd)).not.toContain('system.posix_acl_access');
  fs.closeSync(fd);
});

test.each(['embedded', 'xattr', 'sidecar'])(
  'a list that is or would be over the limit in %s is not lost to an addition',
  async (to) => {
    const { write, set, fields } = editSandbox();
    const path = write('a.md', 'text');
    const tags = ['a'.repeat(40), 'b'.repeat(40)];
    await set(path, { tags }, { to });
    for (const value of [64, 82]) {
      const result = await set(path, ['tags=+new'], { to, config: { limits: { value } } });
      expect(messages(result)).toContain(`over the limit of ${value} bytes`);
      expect((await fields(path)).tags).toEqual(tags);
    }
  },
);
