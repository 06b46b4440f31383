/**
 * What each reader of our own saves against a library, as a share of the CPU time of a whole command.
 * A side reads one worker's part of the files in a fresh process, so it loads once a worker.
 */
import { execFileSync } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { packageFile } from '../src/config/package.js';
import { quantile } from './figure.js';
import type { Bench, Figure } from './figure.js';
import type { Heat } from './parsers-process.js';
import type { Race } from './parsers-readers.js';
import { metamine, timed } from './processes.js';
import { fillTree, page, plainFile } from './trees.js';

const RUNS = 3;
const COPIES = 30;
const SIDECARS = 20_000;
const SIDECAR = 'title: Dunes at dawn\ncreator: A. Reed\ntags: [sand, trip]\n';
const PACKET = /<x:xmpmeta[^]*?<\/x:xmpmeta>/;
const AUDIO = /\.(mp3|flac|ogg|opus|m4[ab]|wav|aiff|wma)$/i;
const PAGE = /\.html?$/i;

const LIBRARIES: Record<Race, string> = {
  audio: 'music-metadata',
  html: 'htmlparser2',
  xmp: 'fast-xml-parser',
  pdf: 'unpdf',
  zip: 'yauzl',
  yaml: 'yaml',
  store: 'fast-xml-parser',
};

/** A whole command, and its CPU time. */
interface Job {
  name: string;
  seconds: number;
}

/** The CPU time of the child processes that have ended. Linux counts it in hundredths. */
function childSeconds(): number {
  const columns = readFileSync('/proc/self/stat', 'latin1').split(') ').at(-1)?.split(' ') ?? [];
  return (Number(columns[13]) + Number(columns[14])) / 100;
}

async function measure(name: string, command: string[], prepare: () => void): Promise<Job> {
  const times = [];
  while (times.length < RUNS) {
    prepare();
    const before = childSeconds();
    await timed(command);
    times.push(childSeconds() - before);
  }
  return { name, seconds: quantile(times) };
}

function firstScan(name: string, tree: string): Promise<Job> {
  const index = `${tree}.index`;
  const forget = (): void => rmSync(index, { recursive: true, force: true });
  return measure(`a first scan of ${name}`, metamine(index, 'scan', tree), forget);
}

/** The CPU seconds of both sides, which read each input `times` times over all `workers`. */
function race(name: Race, inputs: string[], times: number, workers: number): [number, number] {
  const program = fileURLToPath(new URL('parsers-process.js', import.meta.url));
  const rounds = Math.ceil(times / workers);
  const seconds = { own: [] as number[], library: [] as number[] };
  for (let run = 0; run < RUNS; run++) {
    for (const side of ['own', 'library'] as const) {
      const input = JSON.stringify({ race: name, side, inputs, rounds } satisfies Heat);
      const printed = execFileSync(process.execPath, [program], { input, encoding: 'utf8' });
      seconds[side].push((Number(printed) * times) / rounds);
    }
  }
  return [quantile(seconds.own), quantile(seconds.library)];
}

function figuresOf(name: Race, [own, library]: [number, number], ...jobs: Job[]): Figure[] {
  return [
    { name: `${name}: own reader`, value: own, unit: 's' },
    { name: `${name}: ${LIBRARIES[name]}`, value: library, unit: 's' },
    ...jobs.map((job) => ({
      name: `${name}: ${LIBRARIES[name]} would add to ${job.name} (${job.seconds.toFixed(2)} s)`,
      value: (100 * (library - own)) / job.seconds,
      unit: '%',
    })),
  ];
}

function copied(files: string[], tree: string): string {
  for (let copy = 0; copy < COPIES; copy++) {
    files.forEach((path, at) => cpSync(path, join(tree, `${copy}`, `${at}-${basename(path)}`)));
  }
  return tree;
}

async function contentRaces(scratch: string, files: string[]): Promise<Figure[]> {
  const named = (pattern: RegExp): string[] => files.filter((path) => pattern.test(path));
  const races: [Race, string[]][] = [
    ['audio', named(AUDIO)],
    ['html', named(PAGE)],
    ['xmp', files.flatMap((path) => PACKET.exec(readFileSync(path, 'utf8'))?.[0] ?? [])],
    ['pdf', named(/\.pdf$/i)],
    ['zip', named(/\.(docx|xlsx|pptx|od[tsp]|epub)$/i)],
  ];
  const mixed = await firstScan('all samples', copied(files, join(scratch, 'mixed')));
  const figures: Figure[] = [];
  for (const [name, inputs] of races.filter(([, inputs]) => inputs.length > 0)) {
    const jobs = [mixed];
    if (name === 'audio' || name === 'html') {
      jobs.push(await firstScan('these files alone', copied(inputs, join(scratch, name))));
    }
    figures.push(...figuresOf(name, race(name, inputs, COPIES, availableParallelism()), ...jobs));
  }
  return figures;
}

async function sidecarRaces(scratch: string): Promise<Figure[]> {
  const tree = fillTree(join(scratch, 'sidecars'), 0, SIDECARS, (folder, number) => {
    plainFile(folder, number);
    writeFileSync(join(folder, `.${number}.txt.meta`), SIDECAR);
  });
  const scan = await firstScan('20,000 files with sidecars', tree);
  const [config, file] = [join(scratch, 'config.json'), join(scratch, 'store.xml')];
  writeFileSync(config, JSON.stringify({ stores: [{ type: 'xml', file }] }));
  const rescan = metamine(`${tree}.index`, 'scan', tree, '--config', config);
  await timed(rescan);
  const change = (): void => writeFileSync(join(tree, 'changed.txt'), String(Date.now()));
  const update = await measure('a rescan that updates their XML store', rescan, change);
  return [
    ...figuresOf('yaml', race('yaml', [SIDECAR], SIDECARS, availableParallelism()), scan),
    ...figuresOf('store', race('store', [file], 1, 1), update),
  ];
}

const bench: Bench = async (scratch, samples) => {
  const folder = samples ?? packageFile('test/fixtures');
  const files = readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .map((name) => join(folder, name))
    .filter((path) => statSync(path).isFile() && statSync(path).size < 2 ** 24);
  if (!files.some((path) => PAGE.test(path))) {
    files.push(join(scratch, 'page.html'));
    writeFileSync(join(scratch, 'page.html'), page('Made up'));
  }
  return [...(await contentRaces(scratch, files)), ...(await sidecarRaces(scratch))];
};

export default bench;
