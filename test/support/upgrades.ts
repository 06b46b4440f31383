import { spawn } from 'node:child_process';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { onTestFinished } from 'vitest';
import { PROJECT } from './sandbox.js';

export const LATER_VERSION = join(PROJECT, 'test/support/later-version.js');

/** Fills a folder with the index and the kept values that the first release wrote. */
export function copyReleasedIndex(folder) {
  const fixture = join(PROJECT, 'test/fixtures/index-v1');
  cpSync(fixture, folder, { recursive: true });
  for (const name of ['index.mdb', 'kept.mdb']) {
    writeFileSync(join(folder, name), gunzipSync(readFileSync(join(fixture, `${name}.gz`))));
  }
}

/** Starts later-version.js in a sandbox; `done` resolves to `{ code, signal, stdout, stderr }`. */
export function startLater(box, args, env = {}) {
  const child = spawn(process.execPath, [LATER_VERSION, '--index', box.index, ...args], {
    cwd: box.home,
    env: { ...box.env, ...env },
  });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'])
    child[name].setEncoding('utf8').on('data', (text) => (output[name] += text));
  const done = new Promise((end) =>
    child.on('close', (code, signal) => end({ code, signal, ...output })),
  );
  onTestFinished(async () => {
    child.kill('SIGKILL');
    await done;
  });
  return { child, output, done };
}
