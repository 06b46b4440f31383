import { setImmediate } from 'node:timers/promises';

const TURN_MS = 4;
let turnEnds = 0;

/** Whether a long loop has had its turn on the event loop, and should `await pause()`. */
export function turnIsOver(): boolean {
  return performance.now() > turnEnds;
}

export async function pause(): Promise<void> {
  await setImmediate();
  turnEnds = performance.now() + TURN_MS;
}
