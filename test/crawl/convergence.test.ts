import { linkSync, mkdirSync, renameSync, rmSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { library, recordsOf } from '../api/library.js';
import { page, write } from '../support/sandbox.js';

const folder = fc.constantFrom('x', 'y', 'x/y', 'y/z', '.hidden');
const inFolder = (...names) =>
  fc.tuple(fc.oneof(fc.constant(''), folder), fc.constantFrom(...names)).map((p) => join(...p));
const file = inFolder('a.html', 'b.html', 'a.md', 'z');
const word = fc.constantFrom('red', 'tan', '');
const sidecar = inFolder('a.html.meta', '.b.html.meta', 'z.meta');
const attribute = inFolder('.album', '.tags', '.a.html.title');
const ignoreFile = inFolder('.metamineignore');
const anything = fc.oneof(file, file, folder, sidecar, attribute, ignoreFile);

const step = (name, ...parts) => fc.tuple(fc.constant(name), ...parts);
const change = fc.oneof(
  { weight: 5, arbitrary: step('write', file, word.map(page)) },
  {
    weight: 2,
    arbitrary: step(
      'write',
      sidecar,
      word.map((text) => `title: ${text}`),
    ),
  },
  { weight: 2, arbitrary: step('write', attribute, word) },
  step('write', ignoreFile, fc.constantFrom('y/', 'a.*', '*.meta', '!.hidden', '!a.html')),
  { weight: 4, arbitrary: step('move', file, file) },
  { weight: 2, arbitrary: step('move', folder, folder) },
  step('move', sidecar, sidecar),
  step('swap', file, file),
  step('link', file, file),
  step('symlink', folder, file),
  { weight: 2, arbitrary: step('remove', anything) },
);

function apply(tree, [name, first, second = '']) {
  const [from, to, spare] = [first, second, 'spare'].map((path) => join(tree, path));
  const ready = (path) => (mkdirSync(dirname(path), { recursive: true }), path);
  const changes = {
    write: () => write(from, second),
    move: () => renameSync(from, ready(to)),
    swap: () =>
      [
        [from, spare],
        [to, from],
        [spare, to],
      ].forEach((pair) => renameSync(...pair)),
    link: () => linkSync(from, ready(to)),
    symlink: () => symlinkSync(from, ready(to)),
    remove: () => rmSync(from, { recursive: true }),
  };
  try {
    changes[name]();
  } catch (error) {
    // A random change often names what is not there, or is of the wrong kind.
    if (!error.code) throw error;
  }
}

const comparable = (records) =>
  Object.values(records).map((record) => ({ ...record, id: 0, indexed: '' }));

test('after random changes, a rescan equals a fresh scan, and so does its store', async () => {
  const rounds = fc.array(fc.array(change, { minLength: 25, maxLength: 40 }), {
    minLength: 4,
    maxLength: 4,
  });
  const converges = async (changes) => {
    const box = library();
    const copy = join(box.home, 'copy');
    box.config.stores = [{ type: 'lmdb', folder: copy }];
    for (const [round, some] of changes.entries()) {
      for (const one of some) apply(box.tree, one);
      await box.scan();
      if (round === 0) continue;
      const fresh = { index: join(box.home, `fresh-${round}`), config: {} };
      await box.scan(box.tree, fresh);
      const records = await box.records();
      expect(comparable(records)).toEqual(comparable(await recordsOf(fresh, box.tree)));
      expect(await recordsOf({ index: copy }, box.tree)).toEqual(records);
    }
  };
  await fc.assert(fc.asyncProperty(rounds, converges), { seed: 2, numRuns: 4, endOnFailure: true });
});
