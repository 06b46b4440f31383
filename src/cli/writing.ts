import type { Command } from 'commander';
import { MetamineError } from '../model/errors.js';
import { onUpgrade } from '../model/upgrade-progress.js';
import type { WriterOptions } from '../workspace/writer.js';
import { finishWithoutReader } from './closed-pipe.js';
import { locationOf } from './command.js';
import { warn } from './terminal.js';

/** The options of a command that writes the index: it says whom it waits for, and Ctrl-C stops it cleanly. */
export function writerOptionsOf(command: Command): WriterOptions {
  finishWithoutReader();
  const stopper = new AbortController();
  const stop = (): void => {
    // With the listeners gone, a second signal ends the process at once.
    process.off('SIGINT', stop).off('SIGTERM', stop);
    stopper.abort(new MetamineError('INTERRUPTED', 'interrupted; finished work is kept'));
  };
  process.on('SIGINT', stop).on('SIGTERM', stop);
  onUpgrade(() => stopper.signal.throwIfAborted());
  return {
    ...locationOf(command),
    signal: stopper.signal,
    onWait: (holder) => warn(`waiting for the index, which is held by ${holder}`),
  };
}

/** The index is sound and the stores will catch up, but the job was not done whole. */
export function reportStoreErrors(messages: readonly string[]): void {
  for (const message of messages) warn(`${message}; it catches up at the next scan`);
  if (messages.length > 0) process.exitCode = 1;
}
