import { expect, onTestFinished, test } from 'vitest';
import { defaultConfig } from '../../src/config/defaults.js';
import { prepareFolder } from '../../src/indexer/folder.js';
import { Indexer } from '../../src/indexer/indexer.js';
import { page, sandbox } from '../support/sandbox.js';

test('the wait for a pass that many others overlap asks each of them only a few times', async () => {
  const box = sandbox();
  box.write('a.html', page('A'));
  prepareFolder(box.index);
  const indexer = await Indexer.open(box.index, defaultConfig());
  onTestFinished(() => indexer.close());
  await indexer.registerRoots([box.tree], false);
  const passes = Array.from({ length: 16 }, () => indexer.reconciler.start([box.tree]));
  let waits = 0;
  for (const pass of passes) {
    const { settled } = pass;
    pass.state.superseded.used = true;
    pass.settled = () => (waits++, settled());
  }
  await passes[0].settled();
  expect(indexer.db.size).toBe(1);
  expect(waits).toBeLessThan(16 * 16);
});
