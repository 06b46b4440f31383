/** The daemon as a process: how soon a change can be queried, what idling costs, and whether it leaks. */
import type { ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { count, status } from '../src/index.js';
import { quantile } from './figure.js';
import type { Bench, Figure } from './figure.js';
import { launch, memoryOf, metamine } from './processes.js';
import { fillTree, folderFor, page, pageFile } from './trees.js';

const FILES = 100_000;

/** Long enough for the daemon to give back the memory of its last work. */
const REST_MS = 20_000;

interface Subject {
  tree: string;
  child: ChildProcess;
  location: { index: string; config: Record<string, never> };
}

async function until(condition: () => Promise<boolean>, pause: number): Promise<void> {
  const deadline = Date.now() + 300_000;
  while (!(await condition())) {
    if (Date.now() > deadline) throw new Error('the daemon did not get there in five minutes');
    await setTimeout(pause);
  }
}

async function withDaemon(
  tree: string,
  records: number,
  measure: (subject: Subject) => Promise<Figure[]>,
): Promise<Figure[]> {
  const location = { index: `${tree}.index`, config: {} };
  const child = launch(metamine(location.index, 'watch', tree));
  try {
    const isReady = async (): Promise<boolean> => {
      const now = await status(location).catch(() => undefined);
      return now?.records === records && now.daemon?.busy === false;
    };
    await until(isReady, 500);
    return await measure({ tree, child, location });
  } finally {
    child.kill('SIGKILL');
    await once(child, 'exit');
  }
}

/** In seconds. The kernel counts in hundredths. */
function cpuTimeOf({ pid }: ChildProcess): number {
  const columns = readFileSync(`/proc/${pid}/stat`, 'latin1').split(') ')[1]?.split(' ') ?? [];
  return (Number(columns[11]) + Number(columns[12])) / 100;
}

async function idle({ child }: Subject): Promise<Figure[]> {
  await setTimeout(REST_MS);
  const before = cpuTimeOf(child);
  await setTimeout(30_000);
  return [
    {
      name: `idle on ${FILES} files, resident`,
      value: memoryOf(child, 'VmRSS'),
      unit: 'MB',
      target: { atMost: 150 },
    },
    {
      name: 'idle, CPU',
      value: ((cpuTimeOf(child) - before) / 30) * 100,
      unit: '%',
      target: { atMost: 0.5 },
    },
  ];
}

async function latency(
  { tree, location }: Subject,
  files: number,
  label: string,
): Promise<Figure[]> {
  const times: number[] = [];
  for (let round = 0; round < 300; round++) {
    const number = (round * 7919) % files;
    const started = performance.now();
    writeFileSync(join(folderFor(tree, number), `${number}.html`), page(`probe${round}`));
    await until(async () => (await count(`title:probe${round}`, location)) === 1, 2);
    times.push(performance.now() - started);
    await setTimeout(20);
  }
  return [
    {
      name: `write to queryable, ${label}, median`,
      value: quantile(times),
      unit: 'ms',
      target: { atMost: 60 },
    },
    {
      name: `write to queryable, ${label}, p99`,
      value: quantile(times, 0.99),
      unit: 'ms',
      target: { atMost: 250 },
    },
  ];
}

async function leaks({ tree, child, location }: Subject): Promise<Figure[]> {
  const BATCH = 2000;
  const change = async (
    from: number,
    to: number,
  ): Promise<[memory: number, descriptors: number]> => {
    for (let start = from; start < to; start += BATCH) {
      for (let number = start % FILES; number < (start % FILES) + BATCH; number++) {
        writeFileSync(join(folderFor(tree, number), `${number}.html`), page(`batch${start}`));
      }
      await until(async () => (await count(`title:batch${start}`, location)) === BATCH, 20);
    }
    await setTimeout(REST_MS);
    return [memoryOf(child, 'RssAnon'), readdirSync(`/proc/${child.pid}/fd`).length];
  };
  const [before, after] = [await change(0, 20_000), await change(20_000, 120_000)];
  return [
    {
      name: 'growth of anonymous memory over 100,000 changes',
      value: after[0] - before[0],
      unit: 'MB',
      target: { atMost: 5 },
    },
    {
      name: 'growth of descriptors over 100,000 changes',
      value: after[1] - before[1],
      unit: '',
      target: { atMost: 0 },
    },
  ];
}

async function stopped({ tree, child, location }: Subject): Promise<Figure[]> {
  const { records } = await status(location);
  child.kill('SIGSTOP');
  for (let number = 0; number < 30_000; number++)
    writeFileSync(join(folderFor(tree, number % 1000), `new${number}.html`), page('missed'));
  const started = performance.now();
  child.kill('SIGCONT');
  await until(async () => (await status(location)).records === records + 30_000, 100);
  return [
    {
      name: '30,000 files made while stopped, indexed after',
      value: (performance.now() - started) / 1000,
      unit: 's',
      target: { atMost: 30 },
    },
  ];
}

const bench: Bench = async (scratch) => {
  const [small, large] = [join(scratch, 'small'), join(scratch, 'large')];
  for (const tree of [small, large]) mkdirSync(tree);
  fillTree(small, 0, 1000, pageFile);
  fillTree(large, 0, FILES, pageFile);
  return [
    ...(await withDaemon(small, 1000, async (subject) => [
      ...(await latency(subject, 1000, 'chokidar')),
      ...(await stopped(subject)),
    ])),
    ...(await withDaemon(large, FILES, async (subject) => [
      ...(await idle(subject)),
      ...(await latency(subject, FILES, 'inotify')),
      ...(await leaks(subject)),
    ])),
  ];
};

export default bench;
