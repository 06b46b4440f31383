/** One Perl process for each worker, under a miner's limits. It ends by itself when idle. */
import { spawn } from 'node:child_process';
import type { ChildProcess } from 'node:child_process';
import type { Socket } from 'node:net';
import { pathToBytes } from '../../src/fs/paths.js';
import { MetamineError } from '../../src/model/errors.js';
import type { Limits } from '../../src/model/limits.js';
import type { Installation } from './installation.js';
import { SCRIPT } from './script.js';

const IDLE_SECONDS = 2;
/** Perl is ended a little before the worker would be, which can then collect it and go on. */
const SHARE_OF_TIMEOUT = 0.9;
/** The limit is on all private memory, in kilobytes. Where a lower one is set already, that stays. */
const LIMITED = 'ulimit -d "$1"; ulimit -c 0; shift; exec "$@"';

class Perl {
  readonly #child: ChildProcess;
  readonly #closed: Promise<unknown>;
  readonly #lines: string[] = [''];
  #onChange: (() => void) | undefined;
  #complaint = '';
  #hasEnded = false;
  /** The limit for which it was ended. */
  #excess: string | undefined;

  constructor(
    { perl, library }: Installation,
    readonly limits: Limits,
  ) {
    const times = [Math.min(Math.ceil(limits.timeout) + 1, 2 ** 30), IDLE_SECONDS].map(String);
    const command = [perl, '-I', library, '-e', SCRIPT, ...times];
    const kilobytes = String(Math.ceil(limits.memory / 1024));
    // In a group of its own, a Ctrl-C is not taken for the file's fault.
    const child = spawn('/bin/sh', ['-c', LIMITED, 'sh', kilobytes, ...command], {
      stdio: ['pipe', 'pipe', 'pipe', 'pipe'],
      detached: true,
    });
    this.#child = child;
    this.#closed = new Promise((resolve) => child.on('close', resolve).on('error', resolve));
    void this.#closed.then(() => {
      this.#hasEnded = true;
      this.#onChange?.();
    });
    child.stdout?.on('data', (data: Buffer) => this.#receive(data.toString('latin1')));
    child.stderr?.on('data', (data: Buffer) => (this.#complaint = data.toString()));
    child.unref();
    // A write to a process that has just ended fails, and shows as its missing answer.
    for (const pipe of child.stdio as unknown as Socket[])
      pipe.on('error', () => undefined).unref();
  }

  #receive(data: string): void {
    const [first = '', ...more] = data.split('\n');
    const line = (this.#lines.pop() ?? '') + first;
    this.#lines.push(line, ...more);
    const { block } = this.limits;
    if (line.length > 2 * block) this.end(`gave over ${block} bytes (limits.block)`);
    this.#onChange?.();
  }

  end(excess: string): void {
    this.#excess ??= excess;
    this.#child.kill('SIGKILL');
  }

  send(path: string): void {
    this.#child.stdin?.write(`${pathToBytes(path).toString('hex')}\n`);
  }

  /** The next answer, or undefined once the process has ended. Throws if a limit ended it. */
  async next(): Promise<Buffer[] | undefined> {
    while (!this.#hasEnded && (this.#excess || this.#lines.length < 2))
      await new Promise<void>((resolve) => (this.#onChange = resolve));
    if (this.#excess) throw new MetamineError('LIMIT', `ExifTool ${this.#excess}`);
    const line = this.#lines.length > 1 ? this.#lines.shift() : undefined;
    if (line !== undefined) return line.split(' ').map((word) => Buffer.from(word, 'hex'));
    if (!/out of memory|cannot allocate|failed to map/i.test(this.#complaint)) return undefined;
    const message = `ExifTool needs over ${this.limits.memory} bytes of memory (limits.memory)`;
    throw new MetamineError('LIMIT', message);
  }
}

/** Reads files one at a time, as a worker does. */
export class ExifTool {
  #perl: Perl | undefined;

  constructor(
    readonly installation: Installation,
    readonly limits: Limits,
  ) {}

  /** Tags and values in turn. Undefined where Perl lacks the modules that ExifTool needs. */
  async read(path: string): Promise<Buffer[] | undefined> {
    const { timeout } = this.limits;
    const expire = (): void => this.#perl?.end(`took over ${timeout} seconds (limits.timeout)`);
    const timer = setTimeout(expire, Math.min(timeout * 1000 * SHARE_OF_TIMEOUT, 2 ** 31 - 1));
    try {
      return await this.#ask(path);
    } catch (error) {
      this.#perl = undefined;
      throw error;
    } finally {
      clearTimeout(timer);
    }
  }

  async #ask(path: string): Promise<Buffer[] | undefined> {
    for (;;) {
      const isNew = !this.#perl;
      const perl = (this.#perl ??= new Perl(this.installation, this.limits));
      perl.send(path);
      const isRunning = (!isNew || (await perl.next())) && (await perl.next());
      if (isRunning) {
        const words = await perl.next();
        if (words) return words;
        throw new MetamineError('IO', 'ExifTool stopped while it read the file');
      }
      // One that had ended for want of work is replaced.
      this.#perl = undefined;
      if (isNew) return undefined;
    }
  }
}
