import { TestRunner } from 'vitest';
import { whyMissing } from './system.js';

/** Skips the running test, with the reason, on a machine that lacks this program. */
export function needs(program) {
  const reason = whyMissing(program);
  if (reason) TestRunner.getCurrentTest().context.skip(reason);
}
