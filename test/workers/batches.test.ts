import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { loadConfig } from '../../src/config/load.js';
import { setupOf } from '../../src/indexer/setup.js';
import { Pool } from '../../src/workers/pool.js';
import { library, minerSource } from '../api/library.js';

const SLEEP = 'Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);';

test('the rest of a slow batch is shared with the workers that have run out of files', async () => {
  const names = Array.from({ length: 80 }, (_, n) => `${n < 40 ? 'quick' : 'slow'}${n}.txt`);
  const box = library(Object.fromEntries(names.map((name) => [name, 'x'])));
  const body = `
    const start = String(process.hrtime.bigint());
    if (file.name.startsWith('slow')) for (let n = 0; n < 25; n++) ${SLEEP}
    return { raw: { start, end: String(process.hrtime.bigint()) } };`;
  box.config.miners = { probe: { module: box.plugin('probe', minerSource(body)) } };
  expect(await box.scan()).toMatchObject({ seen: 80, mined: 80 });
  const records = await box.records();
  const turns = names.slice(40).map((name) => records[name].raw.probe);
  const overlaps = turns.slice(1).map(({ start }, at) => BigInt(start) < BigInt(turns[at].end));
  expect(overlaps).toContain(true);
});

test('more urgent work cuts a batch short after its current file', async () => {
  const box = library({ a: 'x', b: 'x', c: 'x' });
  const [begun, go] = ['begun', 'go'].map((name) => join(box.home, name));
  const body = `fs.writeFileSync('${begun}', ''); while (!fs.existsSync('${go}')) ${SLEEP}`;
  box.config.miners = { probe: { module: box.plugin('probe', minerSource(body)) } };
  const pool = new Pool(setupOf(await loadConfig(box.location), box.index), { threads: 1 });
  onTestFinished(() => pool.close());
  const fingerprint = { ino: 0, birth: 0, size: 1, mtime: 0, ctime: 0 };
  const jobs = ['a', 'b', 'c'].map((name) => ({ path: box.at(name), fingerprint, companions: [] }));

  const batch = pool.run('mine', jobs);
  await vi.waitUntil(() => existsSync(begun), { timeout: 30_000, interval: 2 });
  const urgent = pool.run('mine', jobs.slice(2), { urgency: 'live' });
  writeFileSync(go, '');
  expect([(await batch).length, (await urgent).length]).toEqual([1, 1]);
});
