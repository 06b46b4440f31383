import * as fs from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { QUICK, startDaemon, titlesBecome } from '../support/daemon.js';
import { eventually, page, sandbox, write } from '../support/sandbox.js';

const titlesIn = (file) =>
  JSON.parse(fs.readFileSync(file, 'utf8')).map(({ fields }) => fields.title);

/** A store that fails while `down` exists, and hangs while `stuck` does. */
function moodyStore(box) {
  const [down, stuck, file] = ['down', 'stuck', 'moody.json'].map((name) => join(box.home, name));
  const module = write(
    join(box.home, 'moody.mjs'),
    `import * as fs from 'node:fs';
     export default ({ down, stuck, file }) => {
       const records = new Map(fs.existsSync(file) ? JSON.parse(fs.readFileSync(file)).map((r) => [r.path, r]) : []);
       return {
         store: (record) => void records.set(record.path, record),
         remove: (path) => void records.delete(path),
         clear: () => records.clear(), has: () => undefined, list: () => records.keys(),
         async finish() {
           if (fs.existsSync(down)) throw new Error('the server is down');
           if (fs.existsSync(stuck)) await new Promise(() => {});
           fs.writeFileSync(file, JSON.stringify([...records.values()]));
         },
       };
     };`,
  );
  return { module, down, stuck, file };
}

test('an export inside a root is written after a quiet spell, and causes no loop', async () => {
  const box = sandbox();
  const file = join(box.tree, 'out/meta.json');
  box.configure({ watch: QUICK, stores: [{ type: 'json', file }] });
  const daemon = await startDaemon(box, { args: [box.tree, '--json'] });
  box.write('a.html', page('a'));
  await eventually(() => expect(titlesIn(file)).toEqual(['a']));
  await box.ok('sync');
  const written = fs.statSync(file).ino;
  await box.ok('sync');
  expect(fs.statSync(file).ino).toBe(written);
  expect(daemon.events().map(({ type, path }) => [type, path])).toEqual([
    ['add', join(box.tree, 'a.html')],
  ]);
});

test('under constant change a store is still finished at the longest interval', async () => {
  const box = sandbox();
  const file = join(box.home, 'meta.json');
  box.configure({ watch: { quiet: 1000, flush: 0.3 }, stores: [{ type: 'json', file }] });
  await startDaemon(box);
  let count = 0;
  const timer = setInterval(() => box.write(`${count++}.html`, page('t')), 30);
  onTestFinished(() => clearInterval(timer));
  await eventually(() => expect(titlesIn(file).length).toBeGreaterThan(20));
});

test('SIGTERM takes in the last change, finishes the stores and exits 0', async () => {
  const box = sandbox();
  const file = join(box.home, 'meta.json');
  box.configure({ watch: { quiet: 1000, flush: 1000 }, stores: [{ type: 'json', file }] });
  const daemon = await startDaemon(box);
  box.write('a.html', page('a'));
  await titlesBecome(box, { 'a.html': 'a' });
  expect(fs.existsSync(file)).toBe(false);
  daemon.child.kill('SIGTERM');
  expect((await daemon.done).code).toBe(0);
  expect(titlesIn(file)).toEqual(['a']);
  expect(fs.existsSync(join(box.index, 'control.sock'))).toBe(false);
});

test('a failing store is retried, shows its lag, and blocks neither index nor other stores', async () => {
  const box = sandbox();
  const [moody, file] = [moodyStore(box), join(box.home, 'meta.json')];
  box.configure({ watch: QUICK, stores: [moody, { type: 'json', file }] });
  write(moody.down, '');
  const daemon = await startDaemon(box);
  box.write('a.html', page('a'));
  await eventually(() => expect(titlesIn(file)).toEqual(['a']));
  await daemon.said('the server is down');
  expect(await box.run('sync')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('the server is down'),
  });
  const { stores } = JSON.parse(await box.ok('status', '--json'));
  expect(stores).toMatchObject([
    { lag: 1, error: expect.stringContaining('the server is down') },
    { lag: 0 },
  ]);
  fs.rmSync(moody.down);
  await eventually(() => expect(titlesIn(moody.file)).toEqual(['a']));
});

test('a store that hangs cannot prevent a stop, and catches up at the next start', async () => {
  const box = sandbox();
  const moody = moodyStore(box);
  box.configure({ watch: QUICK, stores: [moody] });
  write(moody.stuck, '');
  box.write('a.html', page('a'));
  const daemon = await startDaemon(box);
  daemon.child.kill('SIGTERM');
  expect(await daemon.done).toMatchObject({ code: 0, stderr: expect.stringContaining('too slow') });
  fs.rmSync(moody.stuck);
  await startDaemon(box);
  await eventually(() => expect(titlesIn(moody.file)).toEqual(['a']));
});
