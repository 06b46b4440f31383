import { mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { listUnsorted } from '../../src/fs/listing.js';
import { HUGE_FOLDER } from '../../src/survey/slices.js';
import { library } from '../api/library.js';

test('a folder that is surveyed in slices gets every change that a small one gets', async () => {
  const box = library({
    '.language': 'fr',
    'sub/a.txt': 'a',
    'old/b.txt': 'b',
    'lone.txt.meta': 'title: Lone',
  });
  const count = HUGE_FOLDER / 2 + 100;
  for (let n = 0; n < count; n++) {
    writeFileSync(box.at(`${n}.txt`), 'x');
    writeFileSync(box.at(`.${n}.txt.meta`), `title: t${n}`);
  }
  expect(await box.scan()).toMatchObject({ seen: count + 3, mined: count + 3 });
  const [ids, fields] = [await box.ids(), await box.fields()];
  for (let n = 0; n < count; n++)
    expect(fields[`${n}.txt`]).toEqual({ title: `t${n}`, language: 'fr' });
  expect(await box.scan()).toMatchObject({ unchanged: count + 3, mined: 0, removed: 0 });

  rmSync(box.at('7.txt'));
  rmSync(box.at('old'), { recursive: true });
  rmSync(box.at('8.txt'));
  mkdirSync(box.at('8.txt'));
  renameSync(box.at('9.txt'), box.at('moved.txt'));
  box.write('lone.txt', 'x');
  box.write('.4000.txt.meta', 'title: new');
  box.write('.metamineignore', 'sub/');
  expect(await box.scan()).toMatchObject({ mined: 3, removed: 5 });
  const after = await box.records();
  expect(Object.keys(ids).filter((name) => !after[name])).toEqual([
    '7.txt',
    '8.txt',
    '9.txt',
    'lone.txt.meta',
    'old/b.txt',
    'sub/a.txt',
  ]);
  expect([
    after['moved.txt'].id,
    after['lone.txt'].fields.title,
    after['4000.txt'].fields.title,
  ]).toEqual([ids['9.txt'], 'Lone', 'new']);
});

test('a folder too large to be listed in order gives each name once, and exactly', () => {
  const { tree } = library();
  const names = Array.from({ length: 5000 }, (_, n) => `${n}${'x'.repeat(240)}`).sort();
  for (const name of names) writeFileSync(`${tree}/${name}`, '');
  expect(listUnsorted(tree).sort()).toEqual(names);
  writeFileSync(Buffer.from(`${tree}/\xe9`, 'latin1'), '');
  expect(listUnsorted(tree).sort()).toEqual([...names, '\udce9']);
});
