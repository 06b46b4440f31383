/** The program of a task process. */
import { httpErrorOf, interrupted } from '../faults.js';
import { toJson } from '../json.js';
import type { FromProcess, Running, ToProcess } from './protocol.js';
import { createTasks } from './tasks.js';

type Task = (input: unknown, running: Running) => Promise<unknown>;

let tasks: Partial<Record<string, Task>> = {};
let stopper = new AbortController();
let current = Promise.resolve();

/** The callback takes the error of a server that has gone. */
const send = (message: FromProcess): void => void process.send?.(message, () => undefined);
const stop = (): void => stopper.abort(interrupted('it was stopped; what was done stays'));

async function run(task: string, input: unknown): Promise<void> {
  stopper = new AbortController();
  const report = (progress: unknown): void => send({ progress: toJson(progress) });
  try {
    send({ json: toJson(await tasks[task]?.(input, { signal: stopper.signal, report })) });
  } catch (error) {
    const { status, fault } = httpErrorOf(error);
    send({ status, fault });
  }
}

process.on('message', (message: ToProcess) => {
  if (message === 'stop') return stop();
  if ('task' in message) return void (current = run(message.task, message.input));
  tasks = createTasks(message.options) as object;
  send('ready');
});

// An edit first finishes its file. A thread that waits for a hung mount would hold up an orderly exit.
process.on('disconnect', () => {
  stop();
  void current.then(() => process.kill(-process.pid, 'SIGKILL'));
});
// systemd may signal every process of the unit; the server ends this one itself.
process.on('SIGTERM', () => undefined);
