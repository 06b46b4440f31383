import * as fs from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { metamine } from '../api/library.js';
import { titlesBecome } from '../support/daemon.js';
import { eventually, page, write } from '../support/sandbox.js';
import { notes } from '../support/text-stage.js';

async function watching(box) {
  const daemon = await metamine.watch(box.tree, box.location);
  onTestFinished(() => daemon.close());
  return daemon;
}

const textsBecome = (box, texts) => eventually(() => expect(box.texts()).toEqual(texts));

test('text follows the disk, a pause, a lost cache and a reload', async () => {
  const box = notes({ 'a.note': 'apple' });
  const daemon = await watching(box);
  await textsBecome(box, { 'a.note': 'apple' });
  fs.renameSync(box.at('a.note'), box.at('b.note'));
  box.write('c.note', 'cherry');
  await daemon.sync();
  expect(box.texts()).toEqual({ 'b.note': 'apple', 'c.note': 'cherry' });
  expect(box.read()).toEqual(['a.note', 'c.note']);

  daemon.pause();
  box.write('d.note', 'date');
  await box.scan(box.tree, { text: false });
  expect((await box.status()).pending).toBe(1);
  expect((await box.scan()).text.done).toBe(1);
  daemon.resume();

  const all = { 'b.note': 'apple', 'c.note': 'cherry', 'd.note': 'date' };
  fs.rmSync(join(box.index, 'text.db'));
  await textsBecome(box, all);
  await daemon.sync();
  fs.writeFileSync(join(box.index, 'text.db'), 'no database');
  await eventually(async () => expect(await box.found('content:date')).toEqual(['d.note']));

  box.config.text = { exclude: ['c.*'] };
  await daemon.reload();
  await textsBecome(box, { 'b.note': 'apple', 'd.note': 'date' });
  box.config.text = false;
  await daemon.reload();
  await eventually(() => expect(fs.existsSync(join(box.index, 'text.db'))).toBe(false));
  box.config.text = true;
  expect(await box.status()).toBeNull();
});

test('changes and edits do not wait while every worker reads a long document', async () => {
  const names = Array.from(
    { length: Math.min(availableParallelism(), 6) + 1 },
    (_, n) => `${n}.note`,
  );
  const box = notes(Object.fromEntries(names.map((name) => [name, `wait ${name}`])));
  const daemon = await watching(box);
  const read = [];
  await eventually(() => expect(read.push(...box.read())).toBeGreaterThanOrEqual(2));
  box.write('live.html', `${page('Live')}<p>zebra`);
  await eventually(async () => expect(await box.found('content:zebra')).toContain('live.html'));
  await metamine.setFields(box.at('live.html'), { title: 'Edited' }, box.location);
  await titlesBecome(box, { 'live.html': 'Edited' });
  expect((await box.status()).pending).toBeGreaterThanOrEqual(names.length);

  const synced = daemon.sync().then(() => box.status());
  write(join(box.home, 'go'), '');
  expect(await synced).toMatchObject({ pending: 0, failed: 0 });
});
