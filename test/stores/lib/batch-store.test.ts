import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { formatRecords } from '../../../src/export/formats.js';
import { comparePaths } from '../../../src/fs/paths.js';
import { draftPathOf } from '../../../src/fs/replace-file.js';
import json from '../../../stores/json/index.js';
import xml from '../../../stores/xml/index.js';
import { scratch, write } from '../../support/sandbox.js';
import { AWKWARD_PATHS, listOf, recordAt, storeContract } from '../contract.js';
import { fill, openStore } from '../open.js';

const textOf = (file) => fs.readFileSync(file, 'utf8');
const versionOf = (file) => `${fs.statSync(file).ino} ${fs.statSync(file).ctimeMs}`;

describe.each([
  ['json', json],
  ['ndjson', json],
  ['xml', xml],
])('the %s store', (format, factory) => {
  storeContract(format, (folder) => openStore(factory, { file: join(folder, `meta.${format}`) }));

  async function start() {
    const file = join(scratch(), 'out/deep', `meta.${format}`);
    const open = () => openStore(factory, { file });
    return { file, open, store: await open() };
  }

  async function exported(records) {
    let text = '';
    for await (const chunk of formatRecords(format, records, { fields: [] })) text += chunk;
    return text;
  }

  it('touches nothing before finish(), which makes the folders', async () => {
    const { file, store } = await start();
    await store.clear();
    await store.store(recordAt('/a'));
    await Promise.all([store.has('/b'), store.fingerprint()]);
    expect(fs.existsSync(dirname(dirname(file)))).toBe(false);
    await store.finish();
    expect(fs.readdirSync(dirname(file))).toEqual([`meta.${format}`]);
  });

  it.each([false, true])('writes an empty store (a file of no bytes: %s)', async (touched) => {
    const { file, store } = await start();
    if (touched) write(file, '');
    await store.finish();
    expect(textOf(file)).toBe(await exported([]));
  });

  it('sorts by the bytes of the paths', async () => {
    const { file, store } = await start();
    const records = (paths) => paths.map((path) => recordAt(path));
    await fill(store, records(AWKWARD_PATHS));
    expect(textOf(file)).toBe(await exported(records(AWKWARD_PATHS.toSorted(comparePaths))));
  });

  it('leaves the file alone when its items stay the same', async () => {
    const { file, open, store } = await start();
    const records = AWKWARD_PATHS.map((path) => recordAt(path));
    await fill(store, records);
    const version = versionOf(file);
    const again = await open();
    await again.finish();
    await again.remove('/never');
    await fill(again, records);
    await again.clear();
    await fill(again, records);
    expect(versionOf(file)).toBe(version);
    await again.clear();
    await fill(again, records.slice(1));
    expect(await listOf(await open())).toHaveLength(records.length - 1);
  });

  it('never overwrites a file that is cut short, wherever it is cut', async () => {
    const { file, store } = await start();
    const whole = (await exported([recordAt('/a')])).trimEnd();
    await store.clear();
    await store.store(recordAt('/b'));
    for (let length = 1; length < whole.length; length++) {
      write(file, whole.slice(0, length));
      await expect(store.finish()).rejects.toMatchObject({
        code: 'STORE',
        message: expect.stringMatching(/meta\.\w+ .*: line \d+: .*repair the file/),
      });
      expect(textOf(file)).toBe(whole.slice(0, length));
    }
    fs.rmSync(file);
    await store.finish();
    expect(await listOf(store)).toEqual(['/b']);
  });

  it('can finish again after a failed write', async () => {
    const { file, open, store } = await start();
    await fill(store, [recordAt('/a')]);
    fs.mkdirSync(draftPathOf(file));
    await expect(fill(store, [recordAt('/b')])).rejects.toMatchObject({ code: 'STORE' });
    fs.rmdirSync(draftPathOf(file));
    await store.finish();
    expect(await listOf(await open())).toEqual(['/a', '/b']);
  });

  it('refuses a folder in the place of its file', async () => {
    const { file, store } = await start();
    fs.mkdirSync(file, { recursive: true });
    await expect(store.finish()).rejects.toThrow('not a regular file');
  });

  it('notices a file that someone replaced or deleted', async () => {
    const { file, open, store } = await start();
    await fill(store, [recordAt('/a')]);
    const first = await store.fingerprint();
    fs.chmodSync(file, 0o600);
    expect(await store.fingerprint()).toBe(first);
    await fill(await open(), [recordAt('/b')]);
    expect(await store.fingerprint()).not.toBe(first);
    await fill(store, [recordAt('/c')]);
    expect(await listOf(await open())).toEqual(['/a', '/b', '/c']);
    const last = await store.fingerprint();
    fs.rmSync(file);
    expect(await store.fingerprint()).not.toBe(last);
    expect(await listOf(store)).toEqual([]);
  });

  it('drops unfinished changes on close()', async () => {
    const { open, store } = await start();
    await fill(store, [recordAt('/a')]);
    await store.remove('/a');
    await store.close();
    expect(await listOf(await open())).toEqual(['/a']);
  });

  it.each(['utf8', 'utf16le'])('reads a file saved as %s with a mark and CRLF', async (code) => {
    const { file, store } = await start();
    const [old, added] = [recordAt('/à😀'), recordAt('/a')];
    write(file, Buffer.from(`\ufeff${await exported([old])}`.replaceAll('\n', '\r\n'), code));
    await fill(store, [added]);
    expect(textOf(file).replaceAll('\r', '')).toBe(await exported([added, old]));
  });

  it('merges an unsorted file and changes that are both too big for memory', async () => {
    const { file, open, store } = await start();
    const model = new Map();
    function big(number, seconds) {
      const title = 'é'.repeat(number === 7 ? 900_000 : 5000);
      const record = recordAt(`/${(number * 7919) % 2003}`, seconds, { fields: { title } });
      model.set(record.path, record);
      return record;
    }
    const remove = (path) => (model.delete(path), store.remove(path));
    async function expectModel() {
      const paths = [...model.keys()].sort();
      expect(await listOf(store)).toEqual(paths);
      await store.finish();
      expect(textOf(file) === (await exported(paths.map((path) => model.get(path))))).toBe(true);
      expect(await listOf(await open())).toEqual(paths);
    }

    write(file, await exported(Array.from({ length: 1000 }, (_, number) => big(number, 1))));
    for (let number = 500; number < 2300; number++) {
      await store.store(big(number, number));
      if (number % 9 === 0) await remove(`/${number - 400}`);
    }
    expect(await store.has(big(501, 501).path)).toBe(501);
    await expectModel();

    for (const path of [...model.keys()].sort().slice(0, 20)) await remove(path);
    for (const number of [3, 1500]) await store.store(big(number, 9));
    await expectModel();
  });
});
