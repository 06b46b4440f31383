import { execFileSync, spawn } from 'node:child_process';
import { mkdirSync, mkdtempSync, realpathSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished, vi } from 'vitest';

export const PROJECT = fileURLToPath(new URL('../..', import.meta.url));
export const COMMAND = join(PROJECT, 'dist/src/cli/launch.cjs');
/** A script that runs its arguments with file modes binding root as they do any user. */
export const UNPRIVILEGED = join(PROJECT, 'test/support/unprivileged.js');

/** A folder that is removed when the test ends. */
export function scratch() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'metamine-test-')));
  onTestFinished(() => void execFileSync('rm', ['-rf', folder]));
  return folder;
}

export function write(path, content) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
  return path;
}

export const page = (title, head = '') =>
  `<!doctype html><html><head><meta charset="utf-8"><title>${title}</title>${head}</head></html>`;

export const jsonLines = (text) =>
  text
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));

/** Waits until `check` stops throwing. */
export const eventually = (check) => vi.waitFor(check, { timeout: 40_000, interval: 25 });

/** A home of its own with a `tree` to index, and the built command to run in it. */
export function sandbox() {
  const home = scratch();
  const tree = join(home, 'tree');
  const index = join(home, 'index');
  mkdirSync(tree);
  const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith('XDG_'));
  const env = { ...Object.fromEntries(inherited), HOME: home };

  /** Starts the command; `done` resolves to `{ code, signal, stdout, stderr }`. */
  function start(args, { input, wrapper = [], ...options } = {}) {
    const [program, ...rest] = [...wrapper, process.execPath, COMMAND, '--index', index, ...args];
    const child = spawn(program, rest, {
      cwd: home,
      ...options,
      env: { ...env, ...options.env },
    });
    const output = { stdout: '', stderr: '' };
    child.stdout.setEncoding('utf8').on('data', (text) => (output.stdout += text));
    child.stderr.setEncoding('utf8').on('data', (text) => (output.stderr += text));
    child.stdin.end(input);
    const done = new Promise((end) =>
      child.on('close', (code, signal) => end({ code, signal, ...output })),
    );
    onTestFinished(async () => {
      child.kill('SIGKILL');
      await done;
    });
    return { child, output, done };
  }

  const run = (...args) => start(args).done;

  /** Runs the command, which must succeed, and gives its stdout. */
  async function ok(...args) {
    const { code, signal, stdout, stderr } = await run(...args);
    if (code !== 0)
      throw new Error(`metamine ${args.join(' ')} ended with ${code ?? signal}: ${stderr}`);
    return stdout;
  }

  return {
    ...{ home, tree, index, env, start, run, ok },
    /** Writes a file of the tree. */
    write: (name, content) => write(resolve(tree, name), content),
    /** Writes the default config file. */
    configure: (config) =>
      write(join(home, '.config/metamine/config.yaml'), JSON.stringify(config)),
    scan: async (...args) => JSON.parse(await ok('scan', tree, '--json', ...args)),
    /** The records of the index, by their path in the tree. */
    async records() {
      const records = jsonLines(await ok('export', '--format', 'ndjson'));
      return Object.fromEntries(
        records.map((record) => [record.path.replace(`${tree}/`, ''), record]),
      );
    },
  };
}
