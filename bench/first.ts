/** A first scan of real files, beside ExifTool on every core. */
import { rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { status } from '../src/index.js';
import { quantile } from './figure.js';
import type { Bench } from './figure.js';
import { metamine, timed } from './processes.js';
import { copySamples } from './trees.js';

const bench: Bench = async (scratch, samples) => {
  const [tree, index] = [join(scratch, 'tree'), join(scratch, 'index')];
  const copies = copySamples(tree, samples);
  const exiftool = createRequire(import.meta.url)('exiftool-vendored.pl') as string;
  const cores = availableParallelism();
  const peers = Array.from({ length: cores }, (_, core) => {
    return [
      'perl',
      exiftool,
      '-r',
      '-q',
      '-q',
      '-j',
      '-fast',
      ...copies.filter((_copy, at) => at % cores === core),
    ];
  });
  const [ours, theirs]: [number[], number[]] = [[], []];
  for (let run = 0; run < 3; run++) {
    rmSync(index, { recursive: true, force: true });
    ours.push(await timed(metamine(index, 'scan', tree, '--no-text')));
    theirs.push(await timed(...peers));
  }
  const { records } = await status({ index, config: {} });
  return [
    { name: `first scan of ${records} files`, value: quantile(ours), unit: 's' },
    { name: 'ExifTool', value: quantile(theirs), unit: 's' },
    {
      name: 'speed against ExifTool',
      value: quantile(theirs) / quantile(ours),
      unit: 'x',
      target: { atLeast: 5 },
    },
  ];
};

export default bench;
