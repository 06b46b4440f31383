import { expect, onTestFinished, test, vi } from 'vitest';
import { SILENT } from '../../src/daemon/logger.js';
import { TextKeeper } from '../../src/daemon/text-keeper.js';

test('old texts are removed although changes never stop, and not after each of them', async () => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'performance'] });
  onTestFinished(() => void vi.useRealTimers());
  const rounds = [];
  const stage = {
    tally: { done: 0, ocrDone: 0 },
    hasWork: () => true,
    catchUp: async ({ tidies }) => void rounds.push(tidies),
  };
  const keeper = new TextKeeper(stage as never, { log: SILENT, isHeld: () => false, onWork() {} });
  for (let second = 0; second < 100; second++) {
    keeper.touch();
    await vi.advanceTimersByTimeAsync(1000);
  }
  expect([rounds.length, rounds.filter(Boolean).length]).toEqual([100, 3]);
});
