/** Reads the text of a suspect file in a process of its own, only to see whether that ends well. */
import type { Setup } from '../mine/job.js';
import { runSubprocess, subprocesses } from '../workers/subprocess.js';
import type { TextJob, TextRequest } from './extract/job.js';

export interface Trial {
  setup: Setup;
  job: TextJob;
  options: TextRequest['options'];
  /** Whether its scans are drawn too, as for OCR. */
  draws?: boolean;
}

/** Gives what went wrong, if anything did. */
export function faultInTrial(trial: Trial, signal: AbortSignal): Promise<string | undefined> {
  return subprocesses.add(async () => {
    signal.throwIfAborted();
    const script = '#built/src/fulltext/trial-process.js';
    const result = await runSubprocess<string | undefined>(script, trial, signal);
    return typeof result === 'string' ? `crashed the whole process (${result})` : result.outcome;
  });
}
