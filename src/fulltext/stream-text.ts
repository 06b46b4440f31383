import type { TextSection } from '../model/document-text.js';
import { MetamineError } from '../model/errors.js';
import { WorkerLost } from '../workers/pool.js';
import type { Pool } from '../workers/pool.js';
import type { TextEvent, TextJob, TextRequest } from './extract/job.js';
import { readInPool } from './read-in-pool.js';

/** Gives a file's text as a worker reads it, no faster than it is taken, less the first `skipped` sections. Returns the problems. */
export async function* streamText(
  pool: Pool,
  job: TextJob,
  options: TextRequest['options'],
  skipped = 0,
): AsyncGenerator<TextSection, string[]> {
  const stopper = new AbortController();
  const messages: { events: TextEvent<TextSection>[]; done: () => void }[] = [];
  let wake: (() => void) | undefined;
  let end: { error?: unknown } | undefined;
  const reading = readInPool(pool, [job], {
    options,
    form: 'plain',
    signal: stopper.signal,
    receive: (events, _, done) => (messages.push({ events, done }), wake?.()),
  })
    .then(
      () => (end = {}),
      (error: unknown) => (end = { error }),
    )
    .finally(() => wake?.());
  try {
    let problems: string[] = [];
    while (messages.length > 0 || !end) {
      const message = messages.shift();
      if (!message) await new Promise<void>((resolve) => (wake = resolve));
      for (const event of message?.events ?? []) {
        if ('section' in event) {
          const { otherReadings: _, ...section } = event.section;
          if (skipped-- <= 0) yield section;
        } else if (event.kind === 'read') problems = event.problems;
        else throw new MetamineError('IO', `${job.path}: ${event.reason}`);
      }
      message?.done();
    }
    if (end.error instanceof WorkerLost) return [`its reader ${end.error.message}`];
    if ('error' in end) throw end.error;
    return problems;
  } finally {
    stopper.abort();
    await reading;
  }
}
