import { linkSync, mkdirSync, renameSync, rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { library, spyOnMining } from '../api/library.js';
import { page } from '../support/sandbox.js';

async function scanned(...names) {
  const box = library(Object.fromEntries(names.map((name) => [name, page(name)])));
  const mined = spyOnMining(box);
  await box.scan();
  mined();
  const move = (from, to) => renameSync(box.at(from), box.at(to));
  const idsNow = () => box.scan().then(box.ids);
  return { ...box, mined, move, idsNow, was: await box.ids() };
}

test('an id follows a rename and a move', async () => {
  const { was, move, ...box } = await scanned('a', 'b', 'sub/c');
  move('a', 'renamed');
  move('b', 'sub/b');
  expect(await box.scan()).toMatchObject({ seen: 3, removed: 0 });
  expect(await box.ids()).toEqual({ renamed: was.a, 'sub/b': was.b, 'sub/c': was['sub/c'] });
});

test('in a swap, a ring or a chain of renames each file keeps its id', async () => {
  const { was, move, idsNow } = await scanned('a', 'b', 'p', 'q', 'r', 'x', 'y');
  for (const step of 'at ba tb pt qp rq tr yz xy'.split(' ')) move(...step);
  const { a, b, p, q, r, x, y } = was;
  expect(await idsNow()).toEqual({ a: b, b: a, p: q, q: r, r: p, y: x, z: y });
});

test('the ways in which editors save keep the id with the path', async () => {
  const { was, move, idsNow, ...box } = await scanned('over', 'backed', 'seen', 'seen.tmp');
  box.write('over.tmp', page('saved'));
  move('over.tmp', 'over');
  move('backed', 'backed~');
  box.write('backed', page('saved'));
  move('seen.tmp', 'seen');
  const { 'backed~': backup, ...ids } = await idsNow();
  expect(ids).toEqual({ over: was.over, backed: was.backed, seen: was.seen });
  expect(Object.values(was)).not.toContain(backup);
  expect(await box.fields()).toMatchObject({
    over: { title: 'saved' },
    seen: { title: 'seen.tmp' },
  });
});

test('a moved folder keeps its ids, is not read again, and inherits from its new place', async () => {
  const { was, move, idsNow, ...box } = await scanned('old/a', 'old/deep/b');
  box.write('trips/.album', 'Trips');
  move('old', 'trips/new');
  expect(await idsNow()).toEqual({
    'trips/new/a': was['old/a'],
    'trips/new/deep/b': was['old/deep/b'],
  });
  expect(box.mined()).toEqual([]);
  expect((await box.fields())['trips/new/a']).toEqual({ title: 'old/a', album: 'Trips' });
});

test('a new file never gets the id of a deleted one, whose inode it may reuse', async () => {
  const { was, idsNow, ...box } = await scanned('a', 'b');
  rmSync(box.at('b'));
  box.write('c', page('b'));
  expect((await idsNow()).c).toBeGreaterThan(Math.max(was.a, was.b));
});

test('each hard link has a record of its own, and a change shows in all', async () => {
  const { was, move, idsNow, ...box } = await scanned('a');
  linkSync(box.at('a'), box.at('b'));
  const linked = await idsNow();
  expect(linked.a).toBe(was.a);
  expect(linked.b).not.toBe(was.a);
  move('b', 'c');
  box.write('a', page('both'));
  expect(await idsNow()).toEqual({ a: was.a, c: linked.b });
  expect(await box.fields()).toEqual({ a: { title: 'both' }, c: { title: 'both' } });
});

test('an id follows a file to another root that is scanned later', async () => {
  const { was, move, ...box } = await scanned('a', 'b');
  mkdirSync(box.at('../other'));
  move('a', '../other/a');
  await box.scan();
  await box.scan(box.at('../other'));
  expect(await box.ids()).toEqual({ [box.at('../other/a')]: was.a, b: was.b });
});
