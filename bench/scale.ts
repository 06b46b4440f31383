/** How time and memory grow with the tree, and with the size of one folder. */
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { quantile } from './figure.js';
import type { Bench, Figure } from './figure.js';
import { metamine, observed } from './processes.js';
import { checkedSize, fillTree, pageFile, plainFile } from './trees.js';

const MEMORY = { atMost: 400 };

async function growth(scratch: string): Promise<Figure[]> {
  const tree = join(scratch, 'tree');
  const scanned = async (from: number, files: number): ReturnType<typeof observed> => {
    fillTree(tree, from, files, pageFile);
    const [index, config] = [join(scratch, `index${files}`), join(scratch, 'config.json')];
    writeFileSync(
      config,
      JSON.stringify({
        stores: ['xml', 'json'].map((type) => ({ type, file: `${files}.${type}` })),
      }),
    );
    const result = await observed(metamine(index, 'scan', tree, '--no-text', '--config', config));
    await checkedSize(index, files);
    return result;
  };
  const small = await scanned(0, 100_000);
  const large = await scanned(100_000, 1_000_000);
  return [
    { name: '100,000 pages with the XML and JSON stores', value: small.seconds, unit: 's' },
    { name: '1,000,000 pages', value: large.seconds, unit: 's' },
    {
      name: 'growth of time',
      value: large.seconds / small.seconds,
      unit: 'x',
      target: { atMost: 12 },
    },
    { name: 'peak anonymous memory at 1,000,000', value: large.memory, unit: 'MB', target: MEMORY },
  ];
}

async function oneFolder(scratch: string): Promise<Figure[]> {
  const FILES = 200_000;
  const withSidecar = (folder: string, number: number): void => {
    plainFile(folder, number);
    writeFileSync(join(folder, `.${number}.txt.meta`), `title: Note ${number}\n`);
  };
  const [flat, spread] = [join(scratch, 'flat'), join(scratch, 'spread')];
  mkdirSync(flat);
  for (let number = 0; number < FILES; number++) withSidecar(flat, number);
  fillTree(spread, 0, FILES, withSidecar);
  const scanned = async (tree: string): ReturnType<typeof observed> => {
    rmSync(`${tree}.index`, { recursive: true, force: true });
    const result = await observed(metamine(`${tree}.index`, 'scan', tree, '--no-text'));
    await checkedSize(`${tree}.index`, FILES);
    return result;
  };
  const runs = [];
  while (runs.length < 5) runs.push({ small: await scanned(spread), large: await scanned(flat) });
  const small = quantile(runs.map((run) => run.small.seconds));
  const large = quantile(runs.map((run) => run.large.seconds));
  const memory = Math.max(...runs.map((run) => run.large.memory));
  return [
    { name: '200,000 files with sidecars, 50 a folder', value: small, unit: 's' },
    { name: 'the same in one folder', value: large, unit: 's' },
    {
      name: 'one folder against small ones',
      value: large / small,
      unit: 'x',
      target: { atMost: 1 },
    },
    {
      name: 'peak anonymous memory for one folder',
      value: memory,
      unit: 'MB',
      target: MEMORY,
    },
  ];
}

const bench: Bench = async (scratch) => [...(await oneFolder(scratch)), ...(await growth(scratch))];

export default bench;
