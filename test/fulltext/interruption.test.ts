import * as fs from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { library } from '../api/library.js';
import { eventually, write } from '../support/sandbox.js';
import { cachedTexts, notes } from '../support/text-stage.js';

test('Ctrl-C keeps the records, the stores and the text that is done', async () => {
  const box = notes({ 'a.note': 'apple', 'w.note': 'wait here' });
  const store = join(box.home, 'out.json');
  box.configure({ ...box.config, stores: [{ type: 'json', file: store }] });
  const scan = box.start(['scan', box.tree]);
  await eventually(() => expect(box.texts()).toMatchObject({ 'a.note': 'apple' }));
  expect(fs.readFileSync(store, 'utf8')).toContain('w.note');
  scan.child.kill('SIGINT');
  expect(await scan.done).toMatchObject({ code: 130 });
  expect(await box.status()).toMatchObject({ files: 1, pending: 1 });
  expect(await box.found('content:apple')).toEqual(['a.note', expect.stringMatching('incomplete')]);
  box.read();
  write(join(box.home, 'go'), '');
  await box.scan();
  expect([box.read(), box.texts()['w.note']]).toEqual([['w.note'], 'wait here']);
});

test('a file that kills the process does so once', async () => {
  const box = notes({ 'a.note': 'apple', 'k.note': 'kill it' });
  box.configure(box.config);
  expect((await box.run('scan', box.tree)).signal).toBe('SIGKILL');
  expect(await box.ok('scan')).toMatch(/k.note: its reader crashed the whole process \(SIGKILL\)/);
  expect(box.texts()).toEqual({ 'a.note': 'apple', 'k.note': expect.stringMatching('^ ! its') });
});

test('after changes and kill -9 at seeded moments, the text equals a fresh scan', async () => {
  let seed = 16;
  const random = (below) => (seed = (seed * 48_271) % 2_147_483_647) % below;
  const box = library();
  const anyName = () => `d${random(4)}/f${random(20)}.txt`;
  const change = () => {
    const [path, other] = [box.at(anyName()), box.at(anyName())];
    const words = `${random(30)} `.repeat(1 + 5000 * random(3));
    const kind = fs.existsSync(path) ? random(4) : 0;
    fs.mkdirSync(join(other, '..'), { recursive: true });
    if (kind === 0) write(path, words);
    else if (kind === 1) fs.rmSync(path);
    else if (kind === 2) fs.renameSync(path, other);
    else write(other, fs.readFileSync(path));
  };
  for (let turn = 0; turn < 4; turn++) {
    for (let count = 0; count < 40; count++) change();
    fs.mkdirSync(box.index, { recursive: true });
    const scan = box.start(['scan', box.tree]);
    // Each turn lets the cache be written some more times.
    let writesLeft = 1 + 3 * turn + random(3);
    const watcher = fs.watch(box.index, (_, name) => {
      if (name?.startsWith('text.db') && --writesLeft === 0) scan.child.kill('SIGKILL');
    });
    const { signal } = await scan.done;
    watcher.close();
    if (turn === 0) expect(signal).toBe('SIGKILL');
  }
  await box.scan();
  const fresh = { tree: box.tree, index: join(box.home, 'fresh') };
  await box.scan(box.tree, { index: fresh.index });
  expect(Object.keys(cachedTexts(fresh)).length).toBeGreaterThan(20);
  expect(cachedTexts(box)).toEqual(cachedTexts(fresh));
});
