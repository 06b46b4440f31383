/** A scan of an unchanged tree, beside `find` reading each file's ctime. */
import { join } from 'node:path';
import { quantile } from './figure.js';
import type { Bench } from './figure.js';
import { metamine, timed } from './processes.js';
import { checkedSize, fillTree, plainFile } from './trees.js';

const FILES = 200_000;

const bench: Bench = async (scratch) => {
  const [tree, index] = [
    fillTree(join(scratch, 'tree'), 0, FILES, plainFile),
    join(scratch, 'index'),
  ];
  await timed(metamine(index, 'scan', tree));
  await checkedSize(index, FILES);
  const [ours, theirs]: [number[], number[]] = [[], []];
  for (let run = 0; run < 7; run++) {
    ours.push(await timed(metamine(index, 'scan', tree)));
    theirs.push(await timed(['find', tree, '-printf', '%s %C@\n']));
  }
  return [
    { name: `rescan of ${FILES} files`, value: quantile(ours), unit: 's' },
    { name: 'find', value: quantile(theirs), unit: 's' },
    {
      name: 'time against find',
      value: quantile(ours) / quantile(theirs),
      unit: 'x',
      target: { atMost: 2.5 },
    },
  ];
};

export default bench;
