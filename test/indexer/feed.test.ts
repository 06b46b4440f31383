import { readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { library, metamine } from '../api/library.js';

function withJsonStore(files) {
  const box = library(files);
  const file = join(box.home, 'out/meta.json');
  const stored = () => JSON.parse(readFileSync(file, 'utf8'));
  const expectCurrent = async () => expect(stored()).toEqual(Object.values(await box.records()));
  return { ...box, file, stored, expectCurrent, store: { type: 'json', file } };
}

test('a store that is added, deleted or left out for a while catches up', async () => {
  const box = withJsonStore({ a: '', b: '' });
  const scanWith = (...stores) => box.scan(box.tree, { config: { stores } });
  await scanWith();
  expect(await scanWith(box.store)).toMatchObject({ mined: 0 });
  await box.expectCurrent();
  rmSync(box.file);
  await scanWith(box.store);
  await box.expectCurrent();
  rmSync(box.at('a'));
  box.write('c', '');
  await scanWith();
  await scanWith(box.store);
  await box.expectCurrent();
});

test('a store is not rewritten when nothing changed', async () => {
  const box = withJsonStore({ a: '' });
  box.config.stores = [box.store];
  await box.scan();
  const { ino, mtimeMs } = statSync(box.file);
  await box.scan();
  expect(statSync(box.file)).toMatchObject({ ino, mtimeMs });
});

test('after a rebuild a store loses what is gone, and keeps items from elsewhere', async () => {
  const box = withJsonStore({ a: '', b: '' });
  box.write(box.file, '[{ "path": "/elsewhere/z" }]');
  box.config.stores = [box.store];
  await box.scan();
  rmSync(box.at('a'));
  await box.scan([], { rebuild: true });
  expect(box.stored().map(({ path }) => path)).toEqual(['/elsewhere/z', box.at('b')]);
});

test('a store that is down holds up no other, and later gets what it missed and no more', async () => {
  const box = withJsonStore({ a: '', b: '', c: '' });
  const [log, down] = ['log', 'down'].map((name) => join(box.home, name));
  const module = box.plugin(
    'flaky',
    `import * as fs from 'node:fs';
    export default () => {
      const calls = [];
      return {
        store: ({ path }) => calls.push('+' + path.at(-1)), remove: (path) => calls.push('-' + path.at(-1)),
        clear() {}, has() {}, list: () => [],
        finish() {
          if (fs.existsSync('${down}')) throw new Error('it is down');
          fs.writeFileSync('${log}', calls.splice(0).sort().join(' '));
        },
      };
    };`,
  );
  box.config.stores = [{ module }, box.store];
  box.configure(box.config);
  await box.scan();
  writeFileSync(down, '');
  rmSync(box.at('a'));
  box.write('b', 'changed');
  const { code, stderr } = await box.run('scan');
  expect([code, stderr]).toEqual([
    1,
    expect.stringMatching(/flaky.mjs: it is down; it catches up/),
  ]);
  await box.expectCurrent();
  expect((await metamine.status(box.location)).stores).toMatchObject([{ lag: 2 }, { lag: 0 }]);
  rmSync(down);
  expect(await box.scan()).toMatchObject({ mined: 0, storeErrors: [] });
  expect(readFileSync(log, 'utf8')).toBe('+b -a');
});

test('the index itself is refused as an lmdb store', async () => {
  const box = library({ a: '' });
  box.config.stores = [{ type: 'lmdb', folder: box.index }];
  await expect(box.scan()).rejects.toThrow('is the index itself');
});
