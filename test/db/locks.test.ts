import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { library, metamine } from '../api/library.js';
import { PROJECT } from '../support/sandbox.js';

/** It gives up in the end, so that a reader that blocks fails the test instead of hanging it. */
const HOLDER = `
  import { writeFileSync, writeSync } from 'node:fs';
  import { openFile } from '#built/src/db/lmdb/open-file.js';
  const [gaveUp, ...files] = process.argv.slice(1);
  const [index, kept] = files.map((file) => openFile(file, false));
  index.transactionSync(() => kept.transactionSync(() => {
    writeSync(1, 'holding');
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 40_000);
    writeFileSync(gaveUp, '');
  }));`;

test.for(['as its writer left it', 'in need of a check'])(
  'no reader waits for an open write transaction, on an index %s',
  async (state) => {
    const box = library({ 'a.txt': 'a', 'b.txt': 'a' });
    const { location } = box;
    await box.scan();
    await metamine.setFields(box.at('a.txt'), { title: 'Kept' }, { ...location, to: 'index' });
    const files = ['index.mdb', 'kept.mdb'].map((name) => join(box.index, name));
    const args = ['--input-type=module', '-e', HOLDER, box.at('gave-up'), ...files];
    const holder = spawn(process.execPath, args, { cwd: PROJECT });
    onTestFinished(() => void holder.kill('SIGKILL'));
    await once(holder.stdout, 'data');
    if (state === 'in need of a check') for (const file of files) rmSync(`${file}-seal`);

    expect(await metamine.count('title:kept', location)).toBe(1);
    expect(await box.names()).toEqual(['a.txt', 'b.txt']);
    expect((await metamine.status(location)).records).toBe(2);
    expect((await metamine.show(box.at('a.txt'), location)).fields.title).toBe('Kept');
    expect((await metamine.explain(box.at('a.txt'), location)).indexed).toBe(true);
    let dump = '';
    for await (const chunk of metamine.dumpKeptValues(location)) dump += chunk;
    expect(dump).toContain('Kept');
    expect(await metamine.md5(box.at('gave-up'))).toBeUndefined();

    // This process can still write, also in the middle of its own reading.
    holder.kill('SIGKILL');
    await once(holder, 'exit');
    for await (const { path } of metamine.find('', location))
      await metamine.setFields(path, { rating: 3 }, { ...location, to: 'index' });
    expect(await metamine.count('rating:3', location)).toBe(2);
  },
);
