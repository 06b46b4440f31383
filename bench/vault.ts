/** The vault's memory on a large file, and the cost of an addition as the vault grows. */
import { execFileSync } from 'node:child_process';
import { createHash, randomBytes, randomUUID } from 'node:crypto';
import { appendFileSync, mkdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { openVault } from '../src/vault/index.js';
import type { Figure } from './figure.js';

const COMMAND = fileURLToPath(new URL('../src/cli/launch.cjs', import.meta.url));
const MEGABYTE = 2 ** 20;
const LARGE = 2048 * MEGABYTE;
const POPULATION = 100_000;
const ADDITIONS = 300;
/** Ends the command's output with its peak memory in kilobytes. `maxRSS` would start from this process's. */
const REPORT_PEAK = `data:text/javascript,import { readFileSync } from 'node:fs';
  process.on('exit', () => console.log(parseInt(readFileSync('/proc/self/status', 'latin1').split('VmHWM:')[1])))`;

function runVault(folder: string, ...args: string[]): { id: string; megabytes: number } {
  const command = ['--import', REPORT_PEAK, COMMAND, 'vault', '--vault', folder, ...args];
  const lines = execFileSync(process.execPath, command, { encoding: 'utf8' }).trim().split('\n');
  return { id: lines[0] ?? '', megabytes: Number(lines.at(-1)) / 1024 };
}

function largeFile(scratch: string): Figure[] {
  const [file, folder] = [join(scratch, 'large'), join(scratch, 'vault-large')];
  const block = randomBytes(8 * MEGABYTE);
  for (let size = 0; size < LARGE; size += block.length) appendFileSync(file, block);
  const added = runVault(folder, 'add', file);
  rmSync(file);
  const retrieved = runVault(folder, 'get', added.id, '-o', file);
  if (statSync(file).size !== LARGE) throw new Error('the large file came back with another size');
  for (const path of [file, folder]) rmSync(path, { recursive: true });
  const bound = { unit: 'MB', target: { atMost: 150 } };
  return [
    { name: 'vault: peak memory, 2 GB file in', value: added.megabytes, ...bound },
    { name: 'vault: peak memory, 2 GB file out', value: retrieved.megabytes, ...bound },
  ];
}

/** Writes the documented layout directly, which spares 100,000 rounds of syncing. */
async function populate(folder: string): Promise<void> {
  const vault = await openVault(folder);
  const meta = JSON.stringify({
    original_name: 'x',
    vault_sha256: createHash('sha256').update('x').digest('hex'),
  });
  for (let count = 0; count < POPULATION; count++) {
    const uuid = randomUUID();
    const path = join(folder, ...uuid.slice(0, 3), uuid);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, 'x');
    writeFileSync(`${path}.meta`, meta);
  }
  execFileSync('sync');
  if ((await vault.stats()).files.count !== POPULATION)
    throw new Error('the vault lacks some of its files');
}

/** Opening counts too, as every command pays for it. */
async function timeAddition(folder: string): Promise<number> {
  const start = performance.now();
  await (await openVault(folder)).files.add(randomBytes(4096));
  return performance.now() - start;
}

const median = (times: number[]): number =>
  times.toSorted((a, b) => a - b)[times.length >> 1] ?? NaN;

async function growth(scratch: string): Promise<Figure[]> {
  const [empty, full] = [join(scratch, 'vault-empty'), join(scratch, 'vault-full')];
  // With its folders in place, the empty vault has no work that the full one lacks.
  await (await openVault(empty)).files.deploy();
  await populate(full);
  const times: Record<'empty' | 'full', number[]> = { empty: [], full: [] };
  for (let count = 0; count < ADDITIONS; count++) {
    times.empty.push(await timeAddition(empty));
    times.full.push(await timeAddition(full));
  }
  for (const path of [empty, full]) rmSync(path, { recursive: true });
  const [toEmpty, toFull] = [median(times.empty), median(times.full)];
  return [
    { name: 'vault: add to an empty vault, median', value: toEmpty, unit: 'ms' },
    { name: 'vault: add to 100,000 files, median', value: toFull, unit: 'ms' },
    {
      name: 'vault: add to 100,000 files against empty',
      value: toFull / toEmpty,
      unit: 'x',
      target: { atMost: 1.2 },
    },
  ];
}

export default async function measure(scratch: string): Promise<Figure[]> {
  return [...largeFile(scratch), ...(await growth(scratch))];
}
