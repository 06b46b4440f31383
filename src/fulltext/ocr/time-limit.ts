import { readFileSync } from 'node:fs';

const TICK_MS = 250;

/** Linux counts the CPU time of a process in hundredths of a second. */
const MS_PER_CLOCK_TICK = 10;

/** Undefined where there is no /proc. */
function usageOf(pid: number): { isRunnable: boolean; cpuMs: number } | undefined {
  try {
    const stat = readFileSync(`/proc/${pid}/stat`, 'latin1');
    const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
    const cpuMs = (Number(fields[11]) + Number(fields[12])) * MS_PER_CLOCK_TICK;
    return { isRunnable: fields[0] === 'R', cpuMs };
  } catch {
    return undefined;
  }
}

/**
 * Calls `stop` once a process has taken this long. Its wait for a core does not count, as at a low
 * priority that has no bound, and neither does a suspend. Gives a function that ends the watch.
 */
export function limitTime(pid: number, seconds: number, stop: () => void): () => void {
  let [spent, lastCpuMs] = [0, 0];
  const timer = setInterval(() => {
    const usage = usageOf(pid);
    spent += usage?.isRunnable ? usage.cpuMs - lastCpuMs : TICK_MS;
    lastCpuMs = usage?.cpuMs ?? 0;
    if (spent > seconds * 1000) stop();
  }, TICK_MS);
  return () => clearInterval(timer);
}
