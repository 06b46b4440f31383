/** The daemon of the soak, as a process that is killed, stopped and watched from outside. */
import { spawn } from 'node:child_process';
import type { ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { setTimeout } from 'node:timers/promises';
import { askDaemon } from '../src/daemon/client.js';
import type { DaemonStatus } from '../src/daemon/protocol.js';
import { codeOf } from '../src/model/errors.js';
import { metamine } from './processes.js';

const PATIENCE_MS = 600_000;
const PINO_ERROR = 50;

export class SoakDaemon {
  child: ChildProcess;
  /** How often each message was logged. */
  readonly logged = new Map<string, number>();
  errors = 0;
  readonly #index: string;
  readonly #root: string;
  #starts = 0;

  constructor(index: string, root: string) {
    [this.#index, this.#root] = [index, root];
    this.child = this.#start();
  }

  #start(): ChildProcess {
    const watcher = this.#starts++ % 2 === 0 ? 'inotify' : 'chokidar';
    const [program = '', ...args] = metamine(
      this.#index,
      'watch',
      '--watcher',
      watcher,
      this.#root,
    );
    const child = spawn(program, args, { stdio: ['ignore', 'ignore', 'pipe'] });
    createInterface(child.stderr).on('line', (line) => this.#note(line));
    return child;
  }

  #note(line: string): void {
    const { level = PINO_ERROR, msg = line } = (/^\{.*\}$/.test(line) ? JSON.parse(line) : {}) as {
      level?: number;
      msg?: string;
    };
    this.logged.set(msg, (this.logged.get(msg) ?? 0) + 1);
    if (level < PINO_ERROR) return;
    this.errors++;
    console.error(`  the daemon: ${line}`);
  }

  async killAndStart(meanwhile: () => void): Promise<void> {
    this.child.kill('SIGKILL');
    await once(this.child, 'exit');
    meanwhile();
    this.child = this.#start();
  }

  /** Throws if the daemon has ended, or takes ten minutes. */
  async until(isReady: (status: DaemonStatus) => boolean): Promise<void> {
    for (const deadline = performance.now() + PATIENCE_MS; performance.now() < deadline;) {
      const signal = AbortSignal.timeout(PATIENCE_MS);
      const { exitCode, signalCode } = this.child;
      if (exitCode !== null || signalCode)
        throw new Error(`the daemon ended: ${exitCode ?? signalCode}`);
      const answer = await askDaemon<DaemonStatus>(
        this.#index,
        { command: 'status' },
        { signal },
      ).catch((error: unknown) => {
        if (codeOf(error) !== 'NO_DAEMON') throw error;
      });
      if (answer && isReady(answer.result)) return;
      await setTimeout(50);
    }
    throw new Error('the daemon did not catch up in ten minutes');
  }

  untilIdle(): Promise<void> {
    return this.until(({ busy, queue }) => !busy && queue === 0);
  }
}
