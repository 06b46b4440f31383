/** kill -9, contention and a full disk, each with real processes. */
import { execFile, execFileSync, spawnSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { cpSync, existsSync, mkdtempSync, readdirSync, rmdirSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { describe, expect, onTestFinished, test } from 'vitest';
import { openVault } from '../../src/vault/index.js';
import { COMMAND, PROJECT, sandbox, scratch, write } from '../support/sandbox.js';
import { all, setUp, tree } from './support/vault.js';

const SUPPORT = join(PROJECT, 'test/vault/support');
const PRELOAD = `--import=${join(SUPPORT, 'kill-at.js')}`;
const OLD = 'a5d0c3f1-2b4e-4c6a-9e8d-0123456789ab';
const NEW = 'b6e1d402-3c5f-4d7b-8f9e-123456789abc';

async function fill(folder) {
  const vault = await openVault(folder);
  await vault.files.add(Buffer.from('old'), { uuid: OLD });
  await vault.documents.add();
  await vault.groups.addStream('t', 'a', Buffer.from('old'));
  return vault;
}

/** What a reader sees. With no problem from `verify`, it also stands for the content. */
async function stateOf(folder) {
  const { files, documents, groups, verify } = await openVault(folder);
  const sizes = (entries) => entries.map(({ name, size }) => `${name} ${size}`);
  const state = { files: await all(files.map(({ uuid, size, meta }) => [uuid, size, meta])) };
  for await (const id of documents.list())
    state[id] = (await all(documents.log(id))).map(({ entries }) => sizes(entries));
  for await (const tag of groups.list())
    state[tag] = [sizes(await groups.entries(tag)), await groups.meta(tag)];
  expect((await verify()).problems).toEqual([]);
  return state;
}

const leftovers = (folder) =>
  Object.keys(tree(join(folder, '.vault'))).filter((name) => name.includes('/'));

describe('kill -9 before each step leaves the old state or the new', () => {
  test.each([
    [`add a --uuid ${NEW} --meta k=v`, {}],
    [`rm ${OLD}`, {}],
    ['doc add a b', {}],
    ['doc put 1 a b', {}],
    ['doc rm 1', {}],
    ['group add t a b --move --meta k=v', {}],
    ['group add t a b --move --meta k=v', { NO_EXCHANGE: '1' }],
  ])('%s %j', async (line, env) => {
    const { home, start } = sandbox();
    const template = join(home, 'template');
    await fill(template);
    async function attempt(step) {
      const cwd = join(home, String(step));
      const folder = join(cwd, 'vault');
      cpSync(template, folder, { recursive: true });
      const sources = ['a', 'b'].map((name) => write(join(cwd, name), 'newer'));
      const preload = {
        NODE_OPTIONS: PRELOAD,
        KILL_AT: String(step),
      };
      const result = await start(['vault', '--vault', folder, ...line.split(' ')], {
        cwd,
        env: { ...env, ...preload },
      }).done;
      return { ...result, folder, sources, state: await stateOf(folder) };
    }
    const [before, after] = [await stateOf(template), (await attempt(0)).state];
    expect(after).not.toEqual(before);
    const outcomes = new Set();
    for (let step = 1; ; step++) {
      const { signal, code, folder, sources, state } = await attempt(step);
      if (code === 0) break;
      expect(signal).toBe('SIGKILL');
      expect([before, after]).toContainEqual(state);
      outcomes.add(JSON.stringify(state));
      if (!sources.every(existsSync)) expect(state).toEqual(after);
      const { files } = await openVault(folder);
      await files.remove(await files.add(Buffer.from('next')));
      expect([await stateOf(folder), leftovers(folder)]).toEqual([state, []]);
    }
    expect(outcomes.size).toBe(2);
  });
});

test.each([{}, { NO_EXCHANGE: '1' }])(
  'eight processes never get the same id or revision, and lose no addition %j',
  async (env) => {
    const folder = join(scratch(), 'vault');
    const [names, rounds] = [[...'abcdefgh'], 3];
    const runs = names.map((name) =>
      promisify(execFile)(
        process.execPath,
        [
          join(SUPPORT, 'contender.js'),
          folder,
          name,
          write(join(folder, '..', name), name),
          String(rounds),
        ],
        { env: { ...process.env, ...env, NODE_OPTIONS: PRELOAD } },
      ),
    );
    await Promise.all(runs.map(({ child }) => once(child.stderr, 'data')));
    for (const { child } of runs) child.stdin.end();
    const results = (await Promise.all(runs)).map(({ stdout }) => JSON.parse(stdout));
    const sorted = (key) => results.flatMap((result) => result[key]).sort((a, b) => a - b);
    expect(sorted('problems')).toEqual([]);
    const counting = (from) => Array.from({ length: 8 * rounds }, (_, at) => from + at);
    expect([sorted('ids'), sorted('revisions')]).toEqual([counting(1), counting(2)]);
    const { files, documents, groups, verify } = await openVault(folder);
    expect(await all(files.list())).toEqual(results.flatMap(({ uuids }) => uuids).sort());
    for (const [at, { revisions }] of results.entries()) {
      for (const revision of revisions)
        expect(await documents.content(1, '.', { revision })).toEqual([names[at]]);
    }
    const lines = String(await documents.content(1, 'log', { revision: 1 }))
      .trim()
      .split('\n');
    expect(lines).toHaveLength(8 * rounds);
    expect([...(await groups.load('shared')).keys()]).toEqual(lines.sort());
    expect((await verify()).problems).toEqual([]);
  },
);

test('calls in one process can overlap', async () => {
  const { documents } = await setUp();
  expect(new Set(await Promise.all(Array.from({ length: 20 }, () => documents.add()))).size).toBe(
    20,
  );
});

describe('with no room, an addition is absent and its source stays', () => {
  async function expectRefusals(folder, limit, cause) {
    const cwd = scratch();
    write(join(cwd, 'small'), 'small');
    write(join(cwd, 'big'), randomBytes(2 ** 21));
    const before = await stateOf(folder);
    for (const line of [
      'add big',
      'doc add small big',
      'doc put 1 small big',
      'group add t small big --move --compress',
    ]) {
      const args = [process.execPath, COMMAND, 'vault', '--vault', folder, ...line.split(' ')];
      const result = spawnSync('sh', ['-c', `${limit} exec "$@"`, 'sh', ...args], {
        cwd,
        encoding: 'utf8',
      });
      expect(result).toMatchObject({
        status: 1,
        stdout: '',
        stderr: `metamine: cannot write to ${folder}: ${cause}\n`,
      });
    }
    expect([await stateOf(folder), leftovers(folder), readdirSync(cwd)]).toEqual([
      before,
      [],
      ['big', 'small'],
    ]);
  }

  test('under a limit on file size', async () => {
    const { folder } = await fill(scratch());
    await expectRefusals(folder, 'ulimit -f 64;', 'file too large (EFBIG)');
  });

  test('on a full file system, where removal still works', async ({ skip }) => {
    const disk = mkdtempSync(join(tmpdir(), 'metamine-disk-'));
    const mounted =
      spawnSync('mount', ['-t', 'tmpfs', '-o', 'size=256k', 'tmpfs', disk]).status === 0;
    onTestFinished(() => {
      if (mounted) execFileSync('umount', ['-l', disk]);
      rmdirSync(disk);
    });
    if (!mounted) skip('mounting is not allowed');
    const { folder, files, documents, groups } = await fill(join(disk, 'vault'));
    await expectRefusals(folder, '', 'no space left on device (ENOSPC)');
    expect(() => writeFileSync(join(disk, 'filler'), Buffer.alloc(2 ** 20))).toThrow('ENOSPC');
    await expect(groups.setMeta('t', { k: 'v' })).rejects.toThrow('no space left');
    await Promise.all([groups.remove('t'), documents.remove(1), files.remove(OLD)]);
    expect(await stateOf(folder)).toEqual({ files: [] });
  });
});
