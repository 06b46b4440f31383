import * as fs from 'node:fs';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { OverflowDetector } from '../../src/workers/disk/thread/overflow.js';
import { scratch, write } from '../support/sandbox.js';

test('an overflow is noticed even if Node passes on none of its events', async (context) => {
  if (!fs.existsSync('/proc/thread-self/io')) context.skip('this kernel counts no reads');
  const folder = scratch();
  const [one, two] = ['1', '2'].map((name) => write(join(folder, name), ''));
  const length = Number(fs.readFileSync('/proc/sys/fs/inotify/max_queued_events', 'utf8'));
  const detector = new OverflowDetector();
  async function overflowsAfter(events) {
    const watcher = fs.watch(folder, () => detector.countEvent());
    for (let n = 0; n < events; n++) fs.chmodSync(n % 2 ? one : two, 0o644);
    watcher.close();
    await setImmediate().then(() => setImmediate());
    return detector.hasOverflowed();
  }
  expect([await overflowsAfter(100), await overflowsAfter(length + 100)]).toEqual([false, true]);
});
