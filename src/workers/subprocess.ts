/** Both ends of a process that does one piece of work which may kill it. */
import { fork } from 'node:child_process';
import { createRequire } from 'node:module';
import PQueue from 'p-queue';

/** One at a time, as each may take all the memory that the limit allows. */
export const subprocesses = new PQueue({ concurrency: 1 });

/** Gives the outcome, or how the process ended without one. */
export function runSubprocess<Outcome>(
  module: string,
  input: object,
  signal?: AbortSignal,
): Promise<{ outcome: Outcome } | string> {
  const script = createRequire(import.meta.url).resolve(module);
  return new Promise((resolve, reject) => {
    // Detached, so that a Ctrl-C meant for metamine is not taken for the miner's doing.
    const child = fork(script, {
      execArgv: [],
      serialization: 'advanced',
      stdio: 'ignore',
      detached: true,
      signal,
      killSignal: 'SIGKILL',
    });
    let result: { outcome: Outcome } | undefined;
    child.on('message', (message: { outcome: Outcome }) => (result = message));
    child.on('error', reject);
    child.on('close', (code, killer) => resolve(result ?? killer ?? `exit code ${code}`));
    child.send(input);
  });
}

/** The whole of a program that `runSubprocess` starts. */
export function answerParent<Input>(work: (input: Input) => Promise<unknown>): void {
  // A worker that is stuck in native code would hold up an orderly exit.
  const end = (): boolean => process.kill(process.pid, 'SIGKILL');
  process.on('disconnect', end);
  // systemd signals every process of the unit; the parent ends this one itself.
  process.on('SIGTERM', () => undefined);
  process.once('message', (input: Input) => {
    void work(input).then((outcome) => process.send?.({ outcome }, end));
  });
}
