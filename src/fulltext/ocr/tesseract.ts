/** Runs the system's tesseract, one process for each page. */
import { spawn } from 'node:child_process';
import type { ChildProcess } from 'node:child_process';
import { getPriority, setPriority } from 'node:os';
import { text as textOf } from 'node:stream/consumers';
import type { OcrSettings } from '../../config/config.js';
import { isMissing, messageOf } from '../../model/errors.js';
import type { Recognized, ScannedPage } from '../extract/job.js';
import { limitTime } from './time-limit.js';

/** Tesseract can read nothing at all, so the work waits. */
export class OcrUnavailable extends Error {}

interface Exit {
  output: string;
  /** How it failed, if it did. */
  fault?: string;
  isOverdue: boolean;
  wasKilled: boolean;
}

/** For the runs that only show whether it works. */
const CHECK_SECONDS = 60;
const BLANK = Buffer.concat([Buffer.from('P5 64 64 255\n'), Buffer.alloc(64 * 64, 255)]);

function lowerPriority(pid: number): void {
  try {
    setPriority(pid, Math.min(19, getPriority() + 10));
  } catch {
    // It has ended already.
  }
}

/** A shell that kills the process when its pipe from this one closes, which it does after kill -9 too. */
const startGuard = (pid: number): ChildProcess =>
  spawn('/bin/sh', ['-c', 'read line || kill -9 "$0"', String(pid)], {
    stdio: ['pipe', 'ignore', 'ignore'],
    detached: true,
  }).on('error', () => undefined);

async function run(
  args: string[],
  input: Uint8Array | undefined,
  seconds: number,
  signal?: AbortSignal,
): Promise<Exit> {
  signal?.throwIfAborted();
  // Its own threads make it no faster, and far slower on a busy machine.
  const child = spawn('tesseract', args, { env: { ...process.env, OMP_THREAD_LIMIT: '1' } });
  const { pid } = child;
  if (pid === undefined) {
    const error = await new Promise((resolve) => child.on('error', resolve));
    throw new OcrUnavailable(
      isMissing(error)
        ? 'tesseract is not on the PATH; install it, as with: apt install tesseract-ocr'
        : `tesseract cannot be started: ${messageOf(error)}`,
    );
  }
  const guard = startGuard(pid);
  lowerPriority(pid);
  const stop = (): void => {
    child.kill('SIGKILL');
    // If it is a script, its children may hold these open.
    for (const stream of child.stdio) stream?.destroy();
  };
  let isOverdue = false;
  const release = limitTime(pid, seconds, () => ((isOverdue = true), stop()));
  signal?.addEventListener('abort', stop);
  child.stdin.on('error', () => undefined).end(input);
  const [output, errors, [code, killer]] = await Promise.all([
    textOf(child.stdout).catch(() => ''),
    textOf(child.stderr).catch(() => ''),
    new Promise<[number | null, string | null]>((resolve) =>
      child.on('exit', (...end) => (guard.kill('SIGKILL'), resolve(end))),
    ),
  ]);
  release();
  signal?.removeEventListener('abort', stop);
  signal?.throwIfAborted();
  const said = errors.trim().split('\n').at(-1)?.slice(0, 200);
  const end = isOverdue ? `no answer in ${seconds} s` : (killer ?? `exit code ${code}`);
  const fault = code === 0 && !isOverdue ? undefined : end + (said ? `: ${said}` : '');
  return { output, fault, isOverdue, wasKilled: killer !== null };
}

function requireSuccess({ output, fault }: Exit): string {
  if (fault !== undefined) throw new OcrUnavailable(`tesseract does not work (${fault})`);
  return output;
}

export class Tesseract {
  readonly #args: string[];
  readonly #seconds: number;

  private constructor({ languages, timeout }: OcrSettings, canTurn: boolean) {
    // Mode 1 first finds which way up the page is.
    this.#args = ['stdin', 'stdout', '-l', languages.join('+'), '--psm', canTurn ? '1' : '3'];
    this.#seconds = timeout;
  }

  /** Throws `OcrUnavailable`. Tesseract itself would go on without a language that it lacks. */
  static async find(settings: OcrSettings, signal?: AbortSignal): Promise<Tesseract> {
    const list = requireSuccess(await run(['--list-langs'], undefined, CHECK_SECONDS, signal));
    const installed = list.split(/\r?\n/).filter((line) => /^\S+$/.test(line));
    const missing = settings.languages.filter((language) => !installed.includes(language));
    if (missing.length === 0) return new Tesseract(settings, installed.includes('osd'));
    throw new OcrUnavailable(
      `tesseract lacks the language ${missing.join(', ')} (it has ${installed.join(', ') || 'none'}); ` +
        'install that, or change text.ocr.languages',
    );
  }

  /** Throws `OcrUnavailable` unless it can read a blank page, as with damaged language data. */
  async check(signal?: AbortSignal): Promise<void> {
    requireSuccess(await run(this.#args, BLANK, CHECK_SECONDS, signal));
  }

  /** Throws `OcrUnavailable` if a failure is not this page's own. */
  async read({ image, dpi }: ScannedPage, signal: AbortSignal): Promise<Recognized> {
    const args = dpi === undefined ? this.#args : [...this.#args, '--dpi', String(dpi)];
    // A signal may have been meant for metamine, whose own stop then comes during the second try.
    for (let isFirst = true; ; isFirst = false) {
      const { output, fault, isOverdue, wasKilled } = await run(args, image, this.#seconds, signal);
      if (fault === undefined) return { text: output };
      if (isOverdue) return { problem: `OCR took over ${this.#seconds} s (text.ocr.timeout)` };
      await this.check(signal);
      if (!isFirst || !wasKilled) return { problem: `tesseract failed (${fault})` };
    }
  }
}
