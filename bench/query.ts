/** Queries, an edit and an export on an index of 1,000,000 made-up records. */
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { find } from '../src/api/find.js';
import { openWorkspace } from '../src/api/workspace.js';
import type { Workspace } from '../src/api/workspace.js';
import { indexFileOf } from '../src/db/tables/database.js';
import type { FileRecord } from '../src/model/record.js';
import type { FindOptions } from '../src/workspace/queries.js';
import type { Figure } from './figure.js';
import { bareRecord, fill, fullRecord } from './records.js';

const COMMAND = fileURLToPath(new URL('../src/cli/launch.cjs', import.meta.url));
const EXPORT = new URL('../src/api/export.js', import.meta.url).href;
const RECORDS = 1_000_000;
const BARE_RECORDS = 100_000;
const RUNS = 21;

/** Each has from 1 to 100 hits, which lie all over the index. */
const QUERIES: [query: string, options?: FindOptions][] = [
  ['word77x'],
  ['word77x*'],
  ['"word77x view"'],
  ['tags:trip creator="Writer 4242"'],
  ['東京'],
  ['html::generator:tool4242'],
  ['date:2003-02-03 rating>=4'],
  ['size>1KB size<2KB'],
  ['size>1KB mtime:2016-03-01T10:00Z..2016-03-01T13:00Z'],
  ['in:/data/archive-7/collection-of-photos-77'],
  ['near:10,0,500km'],
  ['type:image -has:title'],
  ['', { sort: '-size', limit: 100 }],
  ['tags:trip', { sort: 'date', limit: 10 }],
];

/** No range of terms holds these, so the word lists of every block are searched. */
const LEADING_WILDCARDS: typeof QUERIES = [['*d7777x'], ['*rd7777*'], ['?ord7777x']];

const median = (times: number[]): number => times.sort((a, b) => a - b)[times.length >> 1] ?? NaN;

async function timed(run: () => unknown): Promise<number> {
  const start = performance.now();
  await run();
  return performance.now() - start;
}

type Query = (typeof QUERIES)[number];

async function queryFigure(
  title: string,
  atMost: number,
  ask: (...query: Query) => AsyncIterable<FileRecord>,
  [query, options]: Query,
): Promise<Figure> {
  const times: number[] = [];
  const paths = new Set<string>();
  const run = async (): Promise<void> => {
    for await (const { path } of ask(query, options)) paths.add(path);
  };
  while (times.length < RUNS) times.push(await timed(run));
  if (paths.size < 1 || paths.size > 100) throw new Error(`${query} has ${paths.size} hits`);
  const sort = options ? ` --sort ${options.sort} --limit ${options.limit}` : '';
  const name = `${title}: ${`${query}${sort}`.trim()} (${paths.size} hits)`;
  return { name, value: median(times), unit: 'ms', target: { atMost } };
}

/** Real files join the made-up ones for a while. Each edit must be found by a query at once. */
async function editFigure(workspace: Workspace, folder: string): Promise<Figure> {
  mkdirSync(folder);
  for (let at = 0; at < 100; at++) writeFileSync(join(folder, `${at}.txt`), 'text');
  await workspace.scan(folder);
  try {
    const times: number[] = [];
    for (let at = 0; at < RUNS; at++) {
      const [file, title] = [join(folder, `${at}.txt`), `edit${at}x`];
      times.push(await timed(() => workspace.setFields(file, { title }, { to: 'xattr' })));
      if ((await workspace.count(`title:${title}`)) !== 1)
        throw new Error(`the edit of ${file} is not in the index`);
    }
    const name = 'workspace: setFields to an xattr';
    return { name, value: median(times), unit: 'ms', target: { atMost: 30 } };
  } finally {
    await workspace.forget(folder);
  }
}

async function libraryFigures(index: string, scratch: string): Promise<Figure[]> {
  const figures: Figure[] = [];
  const findOnce = (...[query, options]: Query) => find(query, { ...options, index });
  for (const query of QUERIES) figures.push(await queryFigure('query', 10, findOnce, query));
  const workspace = await openWorkspace({ index, config: { host: 'bench' } });
  try {
    const findThere = workspace.find.bind(workspace);
    for (const query of QUERIES) figures.push(await queryFigure('workspace', 3, findThere, query));
    for (const query of LEADING_WILDCARDS)
      figures.push(await queryFigure('leading wildcard', 200, findThere, query));
    return [...figures, await editFigure(workspace, join(scratch, 'edited'))];
  } finally {
    await workspace.close();
  }
}

async function commandFigure(index: string, scratch: string): Promise<Figure> {
  mkdirSync(join(scratch, 'metamine'), { recursive: true });
  writeFileSync(join(scratch, 'metamine/config.yaml'), 'fields: { client: text }\n');
  // Variables such as NODE_EXTRA_CA_CERTS slow every start of node, which would flatter the ratio.
  const env = { XDG_CONFIG_HOME: scratch };
  const node = (...args: string[]): Promise<number> =>
    timed(() => execFileSync(process.execPath, args, { env }));
  const [ours, bare]: [number[], number[]] = [[], []];
  while (ours.length < RUNS) {
    ours.push(await node(COMMAND, 'find', 'word77x', '--index', index));
    bare.push(await node('-e', '0'));
  }
  const value = median(ours) / median(bare);
  return { name: 'query: the find command', value, unit: 'x node -e 0', target: { atMost: 3 } };
}

/** In a process of its own, which can collect garbage before each look at its heap. */
function exportFigures(index: string): Figure[] {
  const script = `
    const { exportRecords } = await import(process.argv[1]);
    const heaps = [];
    let [lines, chunks] = [0, 0];
    for await (const chunk of exportRecords('ndjson', { index: process.argv[2] })) {
      lines += chunk.split('\\n').length - 1;
      if (++chunks % 200 === 0) heaps.push((gc(), process.memoryUsage().heapUsed));
    }
    console.log(JSON.stringify([lines, Math.max(...heaps) - heaps[0], process.uptime()]));`;
  const args = ['--expose-gc', '--input-type=module', '-e', script, EXPORT, index];
  const output = execFileSync(process.execPath, args, { encoding: 'utf8' });
  const [lines, growth, seconds] = JSON.parse(output) as [number, number, number];
  if (lines !== RECORDS) throw new Error(`the export has ${lines} records`);
  return [
    { name: 'export: heap growth', value: growth / 2 ** 20, unit: 'MB', target: { atMost: 10 } },
    { name: 'export: NDJSON', value: RECORDS / seconds, unit: 'records/s' },
  ];
}

/** The folder named by METAMINE_BENCH_INDEX keeps the large index from one run to the next. */
export default async function measure(scratch: string): Promise<Figure[]> {
  const bare = join(scratch, 'query-bare');
  const index = process.env.METAMINE_BENCH_INDEX || join(scratch, 'query-index');
  await fill(bare, BARE_RECORDS, bareRecord);
  const value = statSync(indexFileOf(bare)).size / BARE_RECORDS;
  const figures: Figure[] = [
    { name: 'index: a file with no metadata', value, unit: 'bytes', target: { atMost: 600 } },
  ];
  if (!existsSync(indexFileOf(index))) await fill(index, RECORDS, fullRecord);
  figures.push(...(await libraryFigures(index, scratch)));
  figures.push(await commandFigure(index, scratch), ...exportFigures(index));
  return figures;
}
