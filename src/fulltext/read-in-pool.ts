/** Has a worker read the text of files, and passes it on as it comes. */
import { MessageChannel, receiveMessageOnPort } from 'node:worker_threads';
import type { TextSection } from '../model/document-text.js';
import type { Pool } from '../workers/pool.js';
import type { StoredSection } from './cache/stored-section.js';
import type {
  Recognized,
  ScannedPage,
  TextEvent,
  TextJob,
  TextMessage,
  TextRequest,
} from './extract/job.js';

interface Forms {
  stored: StoredSection;
  plain: TextSection;
}

export interface Reading<Form extends keyof Forms> {
  options: TextRequest['options'];
  form: Form;
  signal?: AbortSignal;
  isAhead?: boolean;
  /** Must not throw. The worker soon waits unless `done` is called, once the events take no more memory. */
  receive(events: TextEvent<Forms[Form]>[], bytes: number, done: () => void): void;
  /** Reads the jobs' scans. It must not reject: to give up, it aborts `signal`. */
  recognize?: (page: ScannedPage) => Promise<Recognized | undefined>;
}

/** A reader stops by itself at its time limit, and keeps its text. One that does not is ended this much later. */
const GRACE_SECONDS = 2;

/** Reads the first of the jobs: all, unless other work waits. Throws WorkerLost as the pool does. */
export async function readInPool<Form extends keyof Forms>(
  pool: Pool,
  jobs: TextJob[],
  reading: Reading<Form>,
): Promise<void> {
  const { options, form, signal, isAhead, recognize } = reading;
  const { port1, port2: port } = new MessageChannel();
  const untaken = new Int32Array(new SharedArrayBuffer(4));
  const receive = ({ events, bytes }: TextMessage<Forms[Form]>): void =>
    reading.receive(events, bytes, () => {
      Atomics.sub(untaken, 0, bytes);
      Atomics.notify(untaken, 0);
    });
  port1.on('message', (message: TextMessage<Forms[Form]> | ScannedPage) => {
    if ('events' in message) return receive(message);
    void recognize?.(message).then((answer) => answer && port1.postMessage(answer));
  });
  const request: TextRequest = { jobs, options, form, port, untaken, draws: Boolean(recognize) };
  try {
    await pool.runLast('readTexts', request, {
      paths: jobs.map(({ path }) => path),
      longest: options.limits.timeout + GRACE_SECONDS,
      port,
      signal,
      isAhead,
    });
  } finally {
    for (let last; (last = receiveMessageOnPort(port1));)
      if ('events' in last.message) receive(last.message as TextMessage<Forms[Form]>);
    port1.close();
  }
}
