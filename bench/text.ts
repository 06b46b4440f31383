/** Indexing and searching the text of many documents. */
import { mkdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { openWorkspace } from '../src/api/workspace.js';
import type { Workspace } from '../src/api/workspace.js';
import { textCacheOf } from '../src/fulltext/cache/names.js';
import { quantile } from './figure.js';
import type { Bench, Figure } from './figure.js';
import { metamine, observed, timed } from './processes.js';
import { documentOf, wordAt } from './zipf-text.js';

const DOCUMENTS = Number(process.env.METAMINE_BENCH_DOCUMENTS ?? 100_000);
const TOP = 20;

/** Gives the bytes that it wrote. */
function writeDocuments(tree: string, from: number, to: number): number {
  let bytes = 0;
  for (let number = from; number < to; number++) {
    const [folder, text] = [join(tree, String(Math.floor(number / 100))), documentOf(number)];
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, `${number}.txt`), text);
    bytes += text.length;
  }
  return bytes;
}

/** Two words that follow each other in a document, neither among the commonest. */
function phraseIn(number: number): string {
  const words = documentOf(number).match(/\w+/g) ?? [];
  const at = words.findIndex((word, at) => word.length > 5 && (words[at + 1]?.length ?? 0) > 5);
  return `"${words[at]} ${words[at + 1]}"`;
}

const nine = (query: (round: number) => string): string[] =>
  Array.from({ length: 9 }, (_, round) => query(round));

/** The word of rank 3,000 is in about a twentieth of the documents. */
const ORDINARY: Record<string, string[]> = {
  'a rare word': nine((round) => wordAt(20_000 + 7 * round)),
  'a word of every twentieth document': nine((round) => wordAt(3000 + 7 * round)),
  'two such words': nine((round) => `${wordAt(3100 + 7 * round)} ${wordAt(3200 + 7 * round)}`),
  'a phrase': nine(phraseIn),
  'the start of a word': nine((round) => `${wordAt(20_100 + 7 * round).slice(0, 6)}*`),
  'a word and a field': nine((round) => `${wordAt(3400 + 7 * round)} size>8KB`),
};

async function millisecondsOf(workspace: Workspace, queries: readonly string[]): Promise<number[]> {
  const times: number[] = [];
  let found = 0;
  for (const query of queries) {
    const onNote = (note: string): never => {
      throw new Error(note);
    };
    const started = performance.now();
    for await (const { marks } of workspace.search(query, { limit: TOP, onNote })) {
      if (marks.length === 0) throw new Error(`a hit for ${query} has no marks`);
      found++;
    }
    times.push(performance.now() - started);
  }
  if (found === 0) throw new Error(`${queries[0]} and its like found nothing`);
  return times;
}

async function searches(index: string): Promise<Figure[]> {
  const workspace = await openWorkspace({ index, config: {} });
  const all: number[] = [];
  async function figure(name: string, queries: string[], atMost?: number): Promise<Figure> {
    const times = await millisecondsOf(workspace, queries);
    all.push(...times);
    const target = atMost === undefined ? undefined : { atMost };
    return { name: `the top ${TOP} for ${name}`, value: quantile(times), unit: 'ms', target };
  }
  try {
    const figures: Figure[] = [];
    for (const [name, queries] of Object.entries(ORDINARY))
      figures.push(await figure(name, queries, 50));
    figures.push({
      name: 'the slowest of those, while the process warms up',
      value: Math.max(...all),
      unit: 'ms',
    });
    const commonest = nine(() => wordAt(0));
    figures.push(await figure('the commonest word', commonest, 500));
    const withIt = nine((round) => `${wordAt(0)} ${wordAt(3300 + 7 * round)}`);
    figures.push(await figure('that and another', withIt, 500));
    figures.push(await figure('the end of a word', [`*${wordAt(20_000).slice(1)}`]));
    return figures;
  } finally {
    await workspace.close();
  }
}

const bench: Bench = async (scratch) => {
  const [tree, index, tenth] = [join(scratch, 'tree'), join(scratch, 'index'), DOCUMENTS / 10];
  let bytes = writeDocuments(tree, 0, tenth);
  const small = await timed(metamine(join(scratch, 'tenth'), 'scan', tree));
  bytes += writeDocuments(tree, tenth, DOCUMENTS);
  const { seconds, memory } = await observed(metamine(index, 'scan', tree), 'VmHWM');
  const command = await timed(metamine(index, 'search', wordAt(3000), '--limit', String(TOP)));
  return [
    { name: `text of ${DOCUMENTS} documents`, value: bytes / 2 ** 20, unit: 'MB' },
    { name: 'a first scan', value: seconds, unit: 's' },
    { name: 'against a tenth', value: seconds / small, unit: 'x', target: { atMost: 12 } },
    { name: 'peak resident memory', value: memory, unit: 'MB', target: { atMost: 600 } },
    {
      name: 'the cache against the text',
      value: statSync(textCacheOf(index)).size / bytes,
      unit: 'x',
    },
    ...(await searches(index)),
    { name: 'the command, for an ordinary word', value: command * 1000, unit: 'ms' },
  ];
};

export default bench;
