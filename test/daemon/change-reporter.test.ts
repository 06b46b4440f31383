import * as fs from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { ChangeReporter } from '../../src/daemon/change-reporter.js';
import { HintScheduler } from '../../src/watch/hint-scheduler.js';
import { metamine } from '../api/library.js';
import { eventually, page, sandbox } from '../support/sandbox.js';

/** A reporter behind a scheduler whose passes end when the test says so. */
function setUp() {
  const [changes, passes] = [[], []];
  const scheduler = new HintScheduler({
    reconcile: () => new Promise((end) => passes.push(() => end(true))),
    filesAt: async () => new Map(),
    overflow() {},
    isPaused: () => false,
  });
  const asked = [];
  const reporter = new ChangeReporter(
    ({ type, path }) => changes.push(`${type} ${path}`),
    (time) => asked[asked.push(scheduler.isDoneUpTo(time)) - 1],
  );
  onTestFinished(() => reporter.flush());
  return { changes, passes, scheduler, reporter, asked };
}

test('the two ends of a rename in different passes are one move', async () => {
  const { changes, passes, scheduler, reporter, asked } = setUp();
  scheduler.hint('/no/b');
  reporter.add({ type: 'remove', path: '/no/a', id: 1 });
  reporter.add({ type: 'remove', path: '/no/c', id: 2 });
  await eventually(() => expect(passes).toHaveLength(1));
  asked.length = 0;
  await eventually(() => expect(asked).toContain(false));
  reporter.add({ type: 'move', path: '/no/b', from: '/no/a', record: { id: 1 } });
  passes[0]();
  await eventually(() => expect(changes).toEqual(['move /no/b', 'remove /no/c']));
});

test('a removal comes before the next change at its path', () => {
  const { changes, reporter } = setUp();
  reporter.add({ type: 'remove', path: '/no/a', id: 1 });
  reporter.add({ type: 'move', path: '/no/a', from: '/no/b', record: { id: 2 } });
  expect(changes).toEqual(['remove /no/a', 'move /no/a']);
});

test('under chokidar, each of many renames is reported as one move', async () => {
  const box = sandbox();
  box.write('0.html', page('A'));
  const location = { index: box.index, config: {}, watcher: 'chokidar' };
  const daemon = await metamine.watch(box.tree, location);
  onTestFinished(() => daemon.close());
  await daemon.sync();
  const types = [];
  daemon.on('change', ({ type }) => types.push(type));
  for (let n = 0; n < 40; n++) {
    fs.renameSync(join(box.tree, `${n}.html`), join(box.tree, `${n + 1}.html`));
    await eventually(() => expect(types.length).toBeGreaterThan(n));
  }
  await daemon.sync();
  expect(types).toEqual(Array(40).fill('move'));
});
