import { readFileSync } from 'node:fs';
import type { Limits } from '../model/limits.js';
import type { Progress, WorkerState } from './progress.js';

/** A `timeout` is a time without progress. A file is `overlong` if it keeps making some, and never ends. */
export type Excess = 'timeout' | 'overlong' | 'memory';

const TICK_MS = 50;

/** A short `limits.timeout` is meant for files, not for a worker that starts on a busy machine. */
const LEAST_SECONDS: Partial<Record<WorkerState, number>> = { loading: 30, called: 5 };

/** Resident memory without the mapped index. V8's own limits miss Buffers, and can abort the process. */
function anonymousMemory(): number {
  if (process.platform !== 'linux') return process.memoryUsage.rss();
  const kilobytes = /RssAnon:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'latin1'))?.[1];
  return kilobytes ? Number(kilobytes) * 1024 : process.memoryUsage.rss();
}

/**
 * Calls `stop` when one miner's turn takes too long or too much, and `stalled` for each second that
 * the worker spends on one file or folder. Gives a function that ends the watch.
 */
export function guard(
  progress: Progress,
  limits: Limits & { longest?: number },
  stop: (excess: Excess) => void,
  stalled: (seconds: number) => void,
): () => void {
  let { step, advances } = progress;
  let last = performance.now();
  let spent = 0;
  let spentInAll = 0;
  let baseline = 0;
  const timer = setInterval(() => {
    const now = performance.now();
    const before = Math.floor(spent / 1000);
    // Time in which the whole process was stopped or suspended is not the miner's.
    const tick = Math.min(now - last, 10 * TICK_MS);
    last = now;
    if (progress.state === 'held') return;
    [spent, spentInAll] = [spent + tick, spentInAll + tick];
    if (progress.step !== step || progress.state === 'resting') {
      [step, spent, spentInAll, baseline] = [progress.step, 0, 0, 0];
      return;
    }
    if (progress.advances !== advances) [advances, spent] = [progress.advances, 0];
    const { state } = progress;
    if ((state === 'reading' || state === 'mining') && spent >= (before + 1) * 1000)
      stalled(before + 1);
    if (state === 'reading') return;
    const allowed = Math.max(limits.timeout, LEAST_SECONDS[state] ?? 0);
    const memory = anonymousMemory();
    baseline ||= memory;
    if (spent > allowed * 1000) stop('timeout');
    else if (state === 'mining' && spentInAll > (limits.longest ?? Infinity) * 1000)
      stop('overlong');
    else if (memory - baseline > limits.memory) stop('memory');
  }, TICK_MS);
  return () => clearInterval(timer);
}
