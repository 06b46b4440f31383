/** The web page's requests, through `metamine serve`, on an index of 1,000,000 made-up photos. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import type { Facets, Page } from '../src/browse/answers.js';
import { indexFileOf } from '../src/db/tables/database.js';
import { forget } from '../src/index.js';
import { quantile } from './figure.js';
import type { Figure } from './figure.js';
import { metamine } from './processes.js';
import { fill, photoRecord } from './records.js';
import { page } from './trees.js';

const RECORDS = Number(process.env.METAMINE_BENCH_RECORDS ?? 1_000_000);
const FACETS = 'type,folder,tags,people,city,country,model,creator,year';
const RUNS = 21;
const CLIENTS = 20;
const CLIENT_ROUNDS = 5;
const WRITE_PAUSE_MS = 20;

/** The made-up files do not exist, so there is no text to read. */
const CONFIG = { host: 'bench', text: false };

class Client {
  readonly url: string;
  readonly #token: string;

  constructor({ url, token }: { url: string; token: string }) {
    this.url = url;
    this.#token = token;
  }

  async get<Answer>(route: string, parameters: Record<string, string>): Promise<Answer> {
    const url = `${this.url}/api/${route}?${new URLSearchParams(parameters).toString()}`;
    const response = await fetch(url, { headers: { Authorization: `Bearer ${this.#token}` } });
    if (!response.ok) throw new Error(`${url} gave ${response.status}: ${await response.text()}`);
    return (await response.json()) as Answer;
  }

  /** Asks for both at once, as the page does. */
  async firstPage(q: string): Promise<void> {
    const [{ hits }, facets] = await Promise.all([
      this.get<Page>('search', { q, limit: '100' }),
      this.get<Facets>('facets', { q, fields: FACETS }),
    ]);
    if (hits.length === 0 || !facets.year?.length) throw new Error(`"${q}" found nothing`);
  }

  async written(): Promise<number> {
    return (await this.get<Page>('search', { q: 'tags=pages', limit: '0' })).total;
  }
}

async function timed(run: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await run();
  return performance.now() - start;
}

async function medianOf(
  name: string,
  run: (at: number) => Promise<unknown>,
  atMost?: number,
): Promise<Figure> {
  const times: number[] = [];
  for (let at = 0; at < RUNS; at++) times.push(await timed(() => run(at)));
  return { name, value: quantile(times), unit: 'ms', ...(atMost && { target: { atMost } }) };
}

/** No selective query comes twice, so that none is answered from the matches of an earlier one. */
async function firstPages(client: Client, when: string, round: number): Promise<Figure[]> {
  const word = (at: number): string | undefined =>
    photoRecord(1 + round * RUNS + at).fields.title?.split(' ')[0];
  return [
    await medianOf(
      `first page with facets, a rare word, ${when}`,
      (at) => client.firstPage(word(at) ?? 'hills'),
      150,
    ),
    await medianOf(
      `first page with facets, one tag in 200, ${when}`,
      (at) => client.firstPage(`tags=tag${round * RUNS + at}`),
      150,
    ),
    await medianOf(`first page with facets, no query, ${when}`, () => client.firstPage(''), 500),
  ];
}

const jump = (client: Client, at: number): Promise<Page> =>
  client.get('search', {
    offset: String(Math.floor((RECORDS * (at % RUNS)) / RUNS)),
    limit: '100',
  });

const map = (client: Client): Promise<unknown> => client.get('map', { zoom: '2' });

async function manyClients(client: Client): Promise<Figure[]> {
  const times: number[] = [];
  let errors = 0;
  async function browse(_: unknown, own: number): Promise<void> {
    for (let round = 0; round < CLIENT_ROUNDS; round++) {
      const steps = [
        () => client.firstPage(round % 2 ? '' : `tags=tag${own * CLIENT_ROUNDS + round}`),
        () => jump(client, own + round),
        () => (round % 2 ? map(client) : client.get('complete', { q: 'people:per' })),
      ];
      for (const step of steps)
        await timed(step).then(
          (time) => times.push(time),
          (error: unknown) => (errors++, console.error(String(error))),
        );
    }
  }
  await Promise.all(Array.from({ length: CLIENTS }, browse));
  const name = `${CLIENTS} clients while the daemon writes`;
  return [
    { name: `${name}, errors`, value: errors, unit: '', target: { atMost: 0 } },
    { name: `${name}, median step`, value: quantile(times), unit: 'ms' },
    { name: `${name}, slowest step`, value: quantile(times, 1), unit: 'ms' },
  ];
}

/** New files keep coming while `measure` runs. It fails unless the daemon indexed some meanwhile. */
async function whileWriting(
  client: Client,
  tree: string,
  measure: () => Promise<Figure[]>,
): Promise<Figure[]> {
  let files = 0;
  const write = (): void => writeFileSync(join(tree, `${files++}.html`), page(`Page ${files}`));
  const timer = setInterval(write, WRITE_PAUSE_MS);
  try {
    for (let tries = 0; (await client.written()) === 0; tries++) {
      if (tries === 600) throw new Error('the daemon indexed no file in a minute');
      await setTimeout(100);
    }
    const before = await client.written();
    const figures = await measure();
    const value = (await client.written()) - before;
    return [
      ...figures,
      { name: 'files indexed meanwhile', value, unit: '', target: { atLeast: 1 } },
    ];
  } finally {
    clearInterval(timer);
  }
}

/** What the HTML names, and what those scripts import at once. The map is imported on demand. */
async function firstLoad(origin: string): Promise<Figure> {
  const urls = new Set([`${origin}/`]);
  let bytes = 0;
  for (const url of urls) {
    const response = await fetch(url);
    if (!response.ok) throw new Error(`${url} gave ${response.status}`);
    const body = Buffer.from(await response.arrayBuffer());
    bytes += gzipSync(body).length;
    const link = url.endsWith('/')
      ? /\b(?:src|href)="([^"]+)"/g
      : /\b(?:from|import) ?"(\.[^"]+)"/g;
    for (const [, path = ''] of body.toString().matchAll(link)) urls.add(new URL(path, url).href);
  }
  if (![...urls].some((url) => url.endsWith('.js'))) throw new Error('the page names no script');
  return { name: 'first load, gzipped', value: bytes / 1000, unit: 'kB', target: { atMost: 150 } };
}

async function figuresOf(client: Client, tree: string): Promise<Figure[]> {
  const cold = await timed(() => client.firstPage(''));
  return [
    await firstLoad(client.url),
    { name: 'first page with facets, no query, just after the start', value: cold, unit: 'ms' },
    ...(await firstPages(client, 'at rest', 0)),
    await medianOf('a jump to any place in the list', (at) => jump(client, at)),
    await medianOf('the map of the world', () => map(client)),
    ...(await whileWriting(client, tree, async () => [
      ...(await firstPages(client, 'while the daemon writes', 1)),
      ...(await manyClients(client)),
    ])),
  ];
}

/** With METAMINE_BENCH_INDEX, the index is kept from one run to the next in a folder beside that one. */
export default async function measure(scratch: string): Promise<Figure[]> {
  const kept = process.env.METAMINE_BENCH_INDEX?.replace(/\/+$/, '');
  const index = kept ? `${kept}-photos-${RECORDS}` : join(scratch, 'index');
  if (!existsSync(indexFileOf(index))) await fill(index, RECORDS, photoRecord);
  const [tree, config] = [join(scratch, 'tree'), join(scratch, 'config.json')];
  mkdirSync(tree);
  writeFileSync(config, JSON.stringify(CONFIG));
  const [program = '', ...args] = metamine(
    index,
    '--config',
    config,
    'serve',
    tree,
    '--port',
    '0',
    '--json',
  );
  const server = spawn(program, args, { stdio: ['ignore', 'pipe', 'ignore'] });
  const ended = once(server, 'exit');
  try {
    for await (const line of createInterface(server.stdout))
      return await figuresOf(new Client(JSON.parse(line) as { url: string; token: string }), tree);
    throw new Error('metamine serve ended without a link');
  } finally {
    server.kill();
    await ended;
    await forget(tree, { index, config: CONFIG });
  }
}
