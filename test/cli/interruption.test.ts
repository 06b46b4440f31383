import { randomBytes } from 'node:crypto';
import { existsSync, readFileSync, rmSync, watch, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { library, minerSource, mountTmpfs } from '../api/library.js';
import { eventually, page } from '../support/sandbox.js';

function writePages(box, count, titleOf) {
  for (let n = 0; n < count; n++) box.write(`${n % 5}/${n}.html`, page(titleOf(n)));
}

/** A tree whose scan stops at the file `held` until `release` is called. */
function heldScan() {
  const box = library({ 'z/held': 'x' });
  writePages(box, 300, String);
  const [reached, gate] = ['reached', 'gate'].map((name) => join(box.home, name));
  const hold = `if (file.name !== 'held') return;
    fs.writeFileSync('${reached}', '');
    while (!fs.existsSync('${gate}')) await new Promise((go) => setTimeout(go, 10));`;
  box.config.miners = { probe: { module: box.plugin('probe', minerSource(hold)) } };
  box.configure(box.config);
  const reach = () => eventually(() => expect(existsSync(reached)).toBe(true));
  return { ...box, reach, release: () => writeFileSync(gate, '') };
}

test('a second scan says who holds the index, and waits; readers do not', async () => {
  const box = heldScan();
  const first = box.start(['scan', box.tree]);
  await box.reach();
  const second = box.start(['scan', box.tree, '--json']);
  await eventually(() => expect(second.output.stderr).toContain(`(process ${first.child.pid})`));
  expect(JSON.parse(await box.ok('status', '--json')).roots).toHaveLength(1);
  box.release();
  expect((await first.done).code).toBe(0);
  expect(JSON.parse((await second.done).stdout)).toMatchObject({ mined: 0, unchanged: 301 });
});

test('Ctrl-C keeps finished work', async () => {
  const box = heldScan();
  const { child, done } = box.start(['scan', box.tree]);
  await box.reach();
  await eventually(async () => expect(await box.ok('export')).toContain('.html'));
  child.kill('SIGINT');
  expect(await done).toMatchObject({ code: 130, stderr: expect.stringContaining('work is kept') });
  const kept = (await box.names()).length;
  box.release();
  expect(await box.scan()).toMatchObject({ unchanged: kept, mined: 301 - kept, failed: 0 });
});

test('a terminal gets a progress bar, which is cleared at the end', async () => {
  const box = heldScan();
  const { screen, done } = box.terminal('metamine scan tree');
  await eventually(() => expect(screen()).toContain('seen')).finally(box.release);
  const [, ...frames] = (await done).split('\r\x1b[K');
  expect(frames[0]).toMatch(/^\[[#.]{24}\] \d+% {2}\d+ files? seen, \d+ mined$/);
  expect(frames.at(-1)).toMatch(/^Scanned 301 files/);
});

test('kill -9 at any moment leaves the index usable and the store whole', async () => {
  const box = library();
  const out = join(box.home, 'out');
  const file = join(out, 'meta.json');
  box.config.stores = [{ type: 'json', file }];
  box.configure(box.config);
  writePages(box, 200, () => 'first');
  await box.scan();
  const titles = () => JSON.parse(readFileSync(file, 'utf8')).map(({ fields }) => fields.title);
  const signals = [];
  // Each moment is the nth write to a file of that name, which lands alike on fast and slow machines.
  const moments = [/flights/, /flights/, /seal/, /mdb$/, /seal/, /metamine-|meta\.json/];
  for (const [round, pattern] of moments.entries()) {
    let writes = [1, 40, 1, 1, 3, 1][round];
    writePages(box, 200, () => `round ${round}`);
    const { child, done } = box.start(['scan', box.tree]);
    const strike = (_, name) => pattern.test(name) && --writes === 0 && child.kill('SIGKILL');
    const watchers = [box.index, out].map((folder) => watch(folder, strike));
    onTestFinished(() => watchers.forEach((watcher) => watcher.close()));
    signals.push((await done).signal);
    expect(await box.names()).toHaveLength(200);
    expect([titles().length, new Set(titles()).size]).toEqual([200, 1]);
  }
  expect(signals).toContain('SIGKILL');
  expect(await box.scan()).toMatchObject({ seen: 200, failed: 0 });
  expect(titles()).toEqual(Array(200).fill('round 5'));
});

/** Text that does not compress, so that the index must grow. */
const bulky = () => randomBytes(1500).toString('hex');

async function expectRefusalThenRecovery(box, { status, stderr }, cause, free) {
  expect([status, stderr]).toEqual([1, expect.stringMatching(cause)]);
  expect(await box.names()).toContain('first');
  free();
  expect(await box.scan()).toMatchObject({ seen: 101, failed: 0 });
}

test('a full disk is named, and the index goes on once there is room', async (context) => {
  const box = library({ first: '' });
  mountTmpfs(context, box.index);
  const fill = 'cat /dev/zero > index/filler 2>/dev/null; metamine scan tree';
  const free = () => rmSync(join(box.index, 'filler'));
  expect(box.shell(fill)).toMatchObject({ status: 1, stderr: expect.stringMatching(/space/) });
  free();
  await box.scan();
  writePages(box, 100, bulky);
  await expectRefusalThenRecovery(box, box.shell(fill), /metamine: .*the disk is full/, free);
});

// In sh, `ulimit -f` counts blocks of 512 bytes.
test('a limit on file sizes is named, and loses nothing', async () => {
  const box = library({ first: '' });
  await box.scan();
  writePages(box, 100, bulky);
  const refused = box.shell('ulimit -f 400; metamine scan tree');
  await expectRefusalThenRecovery(
    box,
    refused,
    /metamine: cannot write .*index.mdb: .*ulimit/,
    () => {},
  );

  writeFileSync(join(box.home, 'out.json'), 'old');
  const { status, stderr } = box.shell('ulimit -f 400; metamine export -o out.json');
  expect([status, stderr]).toEqual([1, expect.stringMatching(/cannot write .*too large/)]);
  expect(readFileSync(join(box.home, 'out.json'), 'utf8')).toBe('old');
});

test.each([4, 20])('a limit of %i KB refuses a new index without a crash', async (limit) => {
  const box = library({ first: '' });
  const { status, stderr } = box.shell(`ulimit -f ${limit * 2}; metamine scan tree`);
  expect([status, stderr]).toEqual([1, expect.stringMatching(/metamine: cannot write /)]);
  expect(await box.scan()).toMatchObject({ mined: 1 });
});
