import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { inTerminal } from '../support/libc.js';
import { COMMAND, jsonLines, sandbox, UNPRIVILEGED, write } from '../support/sandbox.js';

/** The built package, loaded by Node itself as in a user's program. */
export const metamine = createRequire(import.meta.url)('metamine');

export async function recordsOf(location, tree) {
  let text = '';
  for await (const chunk of metamine.exportRecords('ndjson', location)) text += chunk;
  const records = jsonLines(text);
  return Object.fromEntries(records.map((record) => [record.path.replace(`${tree}/`, ''), record]));
}

/** A sandbox with these files, whose `scan` and `records` run in this process. */
export function library(files = {}, config = {}) {
  const box = sandbox();
  for (const [name, content] of Object.entries(files)) box.write(name, content);
  const location = { index: box.index, config };
  const records = () => recordsOf(location, box.tree);
  const column = async (pick) =>
    Object.fromEntries(Object.entries(await records()).map(([name, one]) => [name, pick(one)]));

  const env = { ...box.env, NODE: process.execPath, COMMAND, UNPRIVILEGED, INDEX: box.index };
  const script = (line, wrapper = '') =>
    `metamine() { ${wrapper} "$NODE" "$COMMAND" --index "$INDEX" "$@"; }; ${line}`;

  /** Runs a line of sh in which `metamine` is the command. */
  function shell(line, wrapper) {
    const options = { cwd: box.home, env, encoding: 'utf8', timeout: 100_000 };
    return spawnSync('sh', ['-c', script(line, wrapper)], options);
  }

  return {
    ...box,
    ...{ location, config, records },
    at: (name) => join(box.tree, name),
    scan: (folders = box.tree, options = {}) => metamine.scan(folders, { ...location, ...options }),
    names: async () => Object.keys(await records()),
    ids: () => column(({ id }) => id),
    fields: () => column(({ fields }) => fields),
    /** Writes a module outside the tree, and gives its path. */
    plugin: (name, source) => write(join(box.home, `${name}.mjs`), source),
    shell,
    /** Like `shell`, with file modes binding root as they do any user. */
    unprivileged: (line) => shell(line, '"$NODE" "$UNPRIVILEGED"'),
    /** Like `shell`, in a terminal of this type. */
    terminal: (line, TERM = 'xterm') =>
      inTerminal(script(line), { cwd: box.home, env: { ...env, TERM } }),
  };
}

/** A miner's source. `mine` is the body of that method; `more` holds further members. */
export const minerSource = (mine, more = '') => `
  import * as fs from 'node:fs';
  export default (options) => ({
    name: 'probe', version: 1, priority: 55,
    accepts: () => true,
    async mine(file) { ${mine} },
    ${more}
  });`;

/** Adds a miner that notes each file it is given. Gives a function that takes the names since its last call. */
export function spyOnMining(box, more = '') {
  const log = join(box.home, 'mined.log');
  const source = minerSource(`fs.appendFileSync('${log}', file.name + '/');`, more);
  box.config.miners = { ...box.config.miners, probe: { module: box.plugin('probe', source) } };
  return () => {
    const names = existsSync(log) ? readFileSync(log, 'utf8').split('/').slice(0, -1) : [];
    rmSync(log, { force: true });
    return names.sort();
  };
}

/** Mounts a tmpfs, or skips the test where that is not allowed. Gives a function that unmounts it. */
export function mountTmpfs(context, folder, size = '4m') {
  mkdirSync(folder, { recursive: true });
  const { status } = spawnSync('mount', ['-t', 'tmpfs', '-o', `size=${size}`, 'none', folder]);
  if (status !== 0) context.skip('mounting is not allowed here');
  onTestFinished(() => void spawnSync('umount', ['--lazy', folder]));
  return () => execFileSync('umount', [folder]);
}
