import * as fs from 'node:fs';
import { basename, join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { find, forget, scan } from '#built/src/index.js';
import { loadConfig } from '../../src/config/load.js';
import { setupOf } from '../../src/indexer/setup.js';
import { PreviewCache } from '../../src/preview/cache.js';
import { pictureName } from '../../src/preview/folder.js';
import { Previews } from '../../src/preview/previews.js';
import { Pool } from '../../src/workers/pool.js';
import { library, minerSource } from '../api/library.js';
import { sample } from '../support/media.js';
import { eventually, scratch, write } from '../support/sandbox.js';
import { describePicture, recordOf } from './pictures.js';

/** A `.dot` file names its colour, or what its miner does instead. Each try is noted. */
const dotMiner = (log, gate) =>
  minerSource(
    '',
    `accepts: (file) => file.extension === 'dot',
    async preview(file) {
      const word = file.head.toString();
      fs.appendFileSync('${log}', file.name + ' ');
      while (word === 'wait' && !fs.existsSync('${gate}')) await new Promise((go) => setTimeout(go, 5));
      while (word === 'hang');
      if (word === 'fail') throw new Error('no');
      return { image: Uint8Array.of(...(word === 'r' ? [255, 0, 0] : [0, 0, 255]), 255), pixels: { width: 1, height: 1 } };
    },`,
  );

async function open(files, { limits, threads = 1 } = {}) {
  const box = library(files, { limits });
  const [log, gate] = [write(join(box.home, 'log'), ''), join(box.home, 'gate')];
  box.config.miners = { probe: { module: box.plugin('probe', dotMiner(log, gate)) } };
  const pool = new Pool(setupOf(await loadConfig(box.location), box.index), { threads });
  const warnings = [];
  const another = () => new Previews(box.index, pool, { onWarning: (text) => warnings.push(text) });
  const previews = another();
  onTestFinished(() => previews.close().then(() => pool.close()));
  async function colour(record, { of = previews, ...request } = {}) {
    const picture = await of.get(record, { size: 320, ...request });
    return picture && (await describePicture(picture.bytes)).at(-1);
  }
  const tries = () => fs.readFileSync(log, 'utf8').split(' ').filter(Boolean);
  const cache = join(box.index, 'thumbnails');
  return { ...box, pool, previews, another, colour, tries, gate, cache, warnings };
}

test('a picture is made once, survives a rename and a restart, and never outlives a change', async () => {
  const box = await open({ 'a.dot': 'r' });
  fs.utimesSync(box.at('a.dot'), 1000, 1000);
  const record = recordOf(box.at('a.dot'));
  expect(await Promise.all([box.colour(record), box.colour(record, { size: 200 })])).toEqual([
    'r',
    'r',
  ]);
  const { etag } = await box.previews.get(record, { size: 320 });
  expect(fs.statSync(box.cache).mode & 0o777).toBe(0o700);

  fs.renameSync(box.at('a.dot'), box.at('b.dot'));
  const later = box.another();
  expect(await box.colour(recordOf(box.at('b.dot')), { of: later })).toBe('r');
  await later.close();
  expect(box.tries()).toEqual(['a.dot']);

  // The id, size and time are the same, as they may be for another file after a rebuild.
  fs.utimesSync(box.write('b.dot', 'b'), 1000, 1000);
  const changed = { ...recordOf(box.at('b.dot')), indexed: 'second' };
  expect(await box.colour(changed)).toBe('b');
  expect((await box.previews.get(changed, { size: 320 })).etag).not.toBe(etag);

  const [entry] = fs.readdirSync(box.cache).map((name) => join(box.cache, name));
  fs.truncateSync(entry, fs.statSync(entry).size - 1);
  expect(await box.colour(changed)).toBe('b');
  expect(box.tries()).toEqual(['a.dot', 'b.dot', 'b.dot']);
});

test('the pictures of forgotten and of deleted files are removed', async () => {
  const box = library({ 'in/a.txt': 'a', 'b.txt': 'b', 'c.txt': 'c' }, { text: false });
  await scan(box.tree, box.location);
  const pictures = {};
  for await (const { id, path } of find('', box.location))
    pictures[basename(path)] = write(join(box.index, 'thumbnails', pictureName(id, 320, 1)), '');
  const left = () =>
    Object.keys(pictures)
      .filter((name) => fs.existsSync(pictures[name]))
      .sort();
  fs.rmSync(box.at('b.txt'));
  await scan(box.tree, box.location);
  expect(left()).toEqual(['a.txt', 'c.txt']);
  await forget(box.at('in'), box.location);
  expect(left()).toEqual(['c.txt']);
});

test('a picture that another version has cached is made again', async () => {
  const box = await open({ 'a.dot': 'r' });
  const record = recordOf(box.at('a.dot'));
  const cache = new PreviewCache(box.cache, 2 ** 20, (fault) => expect.unreachable(fault));
  const entry = { stamp: 'other', digest: 'other', written: Date.now(), bytes: Buffer.from('old') };
  await cache.write(pictureName(record.id, 320, 1), entry);
  await cache.close();
  expect(await box.colour(record)).toBe('r');
});

test('only the indexed file is read, and through no link', async () => {
  const box = await open({ 'in/a.dot': 'r', 'b.dot': 'r', 'c.dot': 'r' });
  const records = ['in/a.dot', 'b.dot', 'c.dot'].map((name, id) => recordOf(box.at(name), id));
  for (const name of ['in', 'b.dot']) {
    fs.renameSync(box.at(name), join(box.home, name));
    fs.symlinkSync(join(box.home, name), box.at(name));
  }
  box.write('c.dot', 'longer');
  for (const record of records) expect(await box.colour(record)).toBeUndefined();
  expect(box.tries()).toEqual([]);
});

test('a miner that fails or hangs costs one try', async () => {
  const box = await open({ 'a.dot': 'fail', 'b.dot': 'hang' }, { limits: { timeout: 2 } });
  const records = ['a.dot', 'b.dot'].map((name, id) => recordOf(box.at(name), id));
  for (const record of [...records, ...records]) expect(await box.colour(record)).toBeUndefined();
  expect(box.tries()).toEqual(['a.dot', 'b.dot']);
});

test('a request that all have left is not made, and one that somebody waits for is', async () => {
  const names = ['0.dot', '1.dot', '2.dot'];
  const box = await open({
    ...Object.fromEntries(names.map((name) => [name, 'wait'])),
    'left.dot': 'r',
    'kept.dot': 'r',
  });
  const waiting = names.map((name, id) => box.colour(recordOf(box.at(name), id)));
  await eventually(() => expect(box.tries()).not.toEqual([]));
  const [left, kept] = [recordOf(box.at('left.dot'), 7), recordOf(box.at('kept.dot'), 8)];
  const stop = new AbortController();
  const abandoned = [left, kept].map((record) => box.colour(record, { signal: stop.signal }));
  const wanted = box.colour(kept);
  stop.abort();
  await Promise.all(abandoned.map((request) => expect(request).rejects.toThrow('aborted')));
  write(box.gate, '');
  await Promise.all(waiting);
  expect(await wanted).toBe('r');
  expect(box.tries()).not.toContain('left.dot');
});

test('pictures are still made where they cannot be kept, with one warning', async () => {
  const box = await open({ 'a.dot': 'r' });
  write(box.cache, 'a file in the way');
  const record = recordOf(box.at('a.dot'));
  expect([await box.colour(record), await box.colour(record)]).toEqual(['r', 'r']);
  expect(box.warnings).toEqual([expect.stringContaining('thumbnails cannot be kept')]);
});

test('ffmpeg ends with its worker', async () => {
  const [bin, pidFile] = [scratch(), join(scratch(), 'pid')];
  fs.chmodSync(
    write(join(bin, 'ffmpeg'), `#!/bin/sh\necho $$ > ${pidFile}\nexec sleep 600\n`),
    0o755,
  );
  vi.stubEnv('PATH', `${bin}:${process.env.PATH}`);
  onTestFinished(() => void vi.unstubAllEnvs());
  const box = await open({ 'a.avi': sample('avi') }, { limits: { timeout: 600 } });
  const asked = box.colour(recordOf(box.at('a.avi')));
  await eventually(() => expect(fs.readFileSync(pidFile, 'utf8')).toMatch(/\n/));
  const status = `/proc/${Number(fs.readFileSync(pidFile, 'utf8'))}/status`;
  await box.previews.close();
  expect(await asked).toBeUndefined();
  // Nobody is left to collect its exit status, so it may stay a zombie.
  await eventually(() =>
    expect(fs.existsSync(status) ? fs.readFileSync(status, 'utf8') : 'zombie').toContain('zombie'),
  );
});

test('the cache drops what is long unused, and when it is full the least recently used', async () => {
  const folder = scratch();
  const entry = { stamp: 's', digest: 'd', written: 0, bytes: Buffer.alloc(4000) };
  const age = (name, days) =>
    fs.utimesSync(join(folder, name), 0, Date.now() / 1000 - days * 86_400);
  const names = () => fs.readdirSync(folder).sort().join('');
  age(write(join(folder, 'x'), 'of a deleted file').slice(-1), 31);
  const faults = [];
  const cache = new PreviewCache(folder, 4.5 * 4096, (fault) => faults.push(fault));
  onTestFinished(() => cache.close());
  await eventually(() => expect(names()).toBe(''));
  for (const name of 'abc') await cache.write(name, entry);
  [...'abc'].forEach((name, at) => age(name, 9 - at));
  expect(await cache.read('a')).toEqual(entry);
  for (const name of 'de') await cache.write(name, entry);
  await eventually(() => expect(names()).toBe('acde'));
  expect(faults).toEqual([]);
});
