/** The soak itself, in the namespace that soak.ts makes. It prints its figures as JSON. */
import { spawn } from 'node:child_process';
import type { ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { find } from '../src/index.js';
import type { Figure } from './figure.js';
import { memoryOf, metamine, timed } from './processes.js';
import { SoakDaemon } from './soak-daemon.js';
import { seeded, SoakTree } from './soak-tree.js';

const [scratch = '', ...numbers] = process.argv.slice(2);
const [total = 0, seed = 0] = numbers.map(Number);

const BATCH = 250;
const CHECKPOINTS = Math.min(10, Math.ceil(total / 10_000));

/** Changes wait while the daemon has more than this to do, or most would only overwrite each other. */
const LONGEST_QUEUE = 500;

/** How many seconds a daemon that calls itself idle gets to agree with a fresh scan. */
const GRACE = 15;

const [index, freshIndex] = [join(scratch, 'index'), join(scratch, 'fresh')];
const tree = new SoakTree(scratch, seed);
const random = seeded(seed + 1);
const daemon = new SoakDaemon(index, tree.root);
let reader: ChildProcess | undefined;
process.on('exit', () => [daemon.child, reader].forEach((child) => child?.kill('SIGKILL')));

const megabytesOf = (folder: string): number => statSync(join(folder, 'index.mdb')).size / 2 ** 20;
const peak = { memory: 0, index: 0 };

function changeBatch(): void {
  for (let n = 0; n < BATCH && tree.changes < total; n++) tree.change();
}

async function whileStopped(work: () => void): Promise<void> {
  daemon.child.kill('SIGSTOP');
  await setTimeout(100);
  work();
  daemon.child.kill('SIGCONT');
}

const FAULTS = {
  'kills of the daemon': () => daemon.killAndStart(changeBatch),
  'stops of the daemon': () => whileStopped(changeBatch),
  'floods of its event queue': () => whileStopped(() => (tree.flood(), changeBatch())),
  'mounts and unmounts': () => Promise.resolve(tree.toggleMount()),
  /** Each stays until the next, which kills it. Half are stopped, and half wait at a full pipe. */
  async 'paused readers'(): Promise<void> {
    reader?.kill('SIGKILL');
    reader?.stdout?.destroy();
    const [program = '', ...args] = metamine(index, 'export');
    const child = (reader = spawn(program, args, { stdio: ['ignore', 'pipe', 'inherit'] }));
    await once(child.stdout, 'readable');
    if (random(2) === 0) child.kill('SIGSTOP');
  },
};
type Fault = keyof typeof FAULTS;
const counts = new Map<Fault, number>();

/**
 * Most faults end in a full comparison, which would hide drift, so the last quarter has none.
 * Kills end halfway through the soak, so that one process lives long enough to show a leak.
 */
async function runUpTo(end: number): Promise<void> {
  const batches = Math.ceil((end - tree.changes) / BATCH);
  const kinds = (Object.keys(FAULTS) as Fault[]).filter(
    (kind) => kind !== 'kills of the daemon' || tree.changes < total / 2,
  );
  const plan = kinds
    .flatMap((kind) => Array<Fault>(Math.ceil(batches / 100)).fill(kind))
    .map((kind) => ({ kind, batch: random(batches * 0.7) }));
  for (let batch = 0; tree.changes < end; batch++) {
    changeBatch();
    for (const { kind } of plan.filter((fault) => fault.batch === batch)) {
      await FAULTS[kind]();
      counts.set(kind, (counts.get(kind) ?? 0) + 1);
    }
    await daemon.until(({ queue }) => queue <= LONGEST_QUEUE);
    peak.memory = Math.max(peak.memory, memoryOf(daemon.child, 'RssAnon'));
    peak.index = Math.max(peak.index, megabytesOf(index));
  }
}

/** By path, without what depends on when and in which order files were indexed. */
async function recordsOf(folder: string): Promise<Map<string, string>> {
  const records = new Map<string, string>();
  for await (const record of find('', { index: folder, config: {} }))
    records.set(record.path, JSON.stringify({ ...record, id: 0, indexed: '' }));
  return records;
}

/** The daemon is not asked to `sync`, which would compare everything. */
async function checkpoint(): Promise<{ files: number; drift: number; fresh: number }> {
  if (!tree.isMounted) {
    tree.toggleMount();
    counts.set('mounts and unmounts', (counts.get('mounts and unmounts') ?? 0) + 1);
  }
  rmSync(freshIndex, { recursive: true, force: true });
  await timed(metamine(freshIndex, 'scan', tree.root));
  const expected = await recordsOf(freshIndex);
  let wrong: string[] = [];
  for (let tries = 0; tries < GRACE; tries++) {
    await daemon.untilIdle();
    const found = await recordsOf(index);
    const paths = new Set([...expected.keys(), ...found.keys()]);
    wrong = [...paths].filter((path) => found.get(path) !== expected.get(path));
    if (wrong.length === 0) break;
    if (tries < GRACE - 1) await setTimeout(1000);
    else
      for (const path of wrong.slice(0, 3))
        console.error(`  on disk: ${expected.get(path)}\n  indexed: ${found.get(path)}`);
  }
  const memory = memoryOf(daemon.child, 'RssAnon');
  console.error(
    `  after ${tree.changes} changes: ${expected.size} files, ${wrong.length} differ, ` +
      `index ${megabytesOf(index).toFixed(1)} MB, memory ${memory.toFixed(0)} MB`,
  );
  return { files: expected.size, drift: wrong.length, fresh: megabytesOf(freshIndex) };
}

await daemon.untilIdle();
const results = [];
for (let round = 1; round <= CHECKPOINTS; round++) {
  await runUpTo(Math.round((total * round) / CHECKPOINTS));
  results.push(await checkpoint());
}

const count = (name: string, value: number, target?: Figure['target']): Figure => ({
  name,
  value,
  unit: '',
  target,
});
const figures: Figure[] = [
  count('changes', tree.changes),
  ...[...counts].map(([name, value]) => count(name, value)),
  ...[...daemon.logged].map(([message, value]) => count(`logged "${message}"`, value)),
  count('errors in the log', daemon.errors, { atMost: 0 }),
  count('fewest files', Math.min(...results.map(({ files }) => files)), { atLeast: 10_000 }),
  count(
    `records that differ from a fresh scan, at ${CHECKPOINTS} checkpoints`,
    results.reduce((sum, { drift }) => sum + drift, 0),
    { atMost: 0 },
  ),
  {
    name: 'the index at its largest, against a fresh one',
    value: peak.index / Math.max(...results.map(({ fresh }) => fresh)),
    unit: 'times',
    target: { atMost: 10 },
  },
  { name: 'peak anonymous memory', value: peak.memory, unit: 'MB', target: { atMost: 400 } },
];
process.stdout.write(JSON.stringify(figures), () => process.exit());
