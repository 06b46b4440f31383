/** What a record costs on disk, and whether the index grows when the same files keep changing. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scan, status } from '../src/index.js';
import type { Bench } from './figure.js';
import { checkedSize, copySamples, fillTree, page, plainFile } from './trees.js';

async function bytesPerRecord(tree: string): Promise<number> {
  const location = { index: `${tree}.index`, config: {} };
  await scan(tree, location);
  const { bytes, records } = await status(location);
  return bytes / records;
}

async function churn(tree: string): Promise<number> {
  const [files, index, sizes] = [5000, `${tree}.index`, [] as number[]];
  const config = { stores: [{ type: 'json', file: `${tree}.json` }] };
  for (let round = 10; round < 50; round++) {
    fillTree(tree, 0, files, (folder, number) =>
      writeFileSync(join(folder, `${number}.html`), page(`Round ${round} w${round}x${number}`)),
    );
    await scan(tree, { index, config });
    sizes.push(await checkedSize(index, files));
  }
  return (sizes.at(-1) ?? NaN) / (sizes[9] ?? NaN);
}

const bench: Bench = async (scratch, samples) => {
  const real = join(scratch, 'real');
  const [one = real] = copySamples(real, samples);
  const plain = fillTree(join(scratch, 'plain'), 0, 100_000, plainFile);
  return [
    {
      name: 'index for a sample file',
      value: await bytesPerRecord(real),
      unit: 'bytes',
      target: { atMost: 4096 },
    },
    {
      name: 'the same, of one copy alone',
      value: await bytesPerRecord(one),
      unit: 'bytes',
      target: { atMost: 4096 },
    },
    {
      name: 'index for a file with no metadata',
      value: await bytesPerRecord(plain),
      unit: 'bytes',
      target: { atMost: 600 },
    },
    {
      name: 'index after 40 rewrites of every file, against 10',
      value: await churn(join(scratch, 'churn')),
      unit: 'x',
      target: { atMost: 1.1 },
    },
  ];
};

export default bench;
