/** Each reader of our own beside the library that it stands in for, each in a fresh thread. */
import { once } from 'node:events';
import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { packageFile } from '../src/config/package.js';
import { quantile } from './figure.js';
import type { Bench, Figure } from './figure.js';
import type { Heat, Race } from './parsers-thread.js';
import { page } from './trees.js';

const PACKET = /<x:xmpmeta[^]*?<\/x:xmpmeta>/;
const MEDIA = /\.(mp3|flac|ogg|opus|m4a|mp4|mov|mkv|webm|wav|aiff|wma)$/i;

const MADE_UP_PACKET = `<x:xmpmeta xmlns:x="adobe:ns:meta/">
<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
<rdf:Description xmlns:dc="http://purl.org/dc/elements/1.1/"><dc:subject><rdf:Bag>
${'<rdf:li>sand</rdf:li>'.repeat(20)}</rdf:Bag></dc:subject></rdf:Description></rdf:RDF></x:xmpmeta>`;

function filesIn(folder: string): string[] {
  return readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .map((name) => join(folder, name))
    .filter((path) => statSync(path).isFile() && statSync(path).size < 2 ** 24);
}

/** What each race reads, and how often. Texts are given as they are, and other files by path. */
function inputsOf(scratch: string, samples?: string): Record<Race, [string[], rounds: number]> {
  const real = samples ? filesIn(samples) : [];
  const orElse = (found: string[], madeUp: string[]): string[] =>
    found.length > 0 ? found : madeUp;
  const packets = real.flatMap((path) => PACKET.exec(readFileSync(path, 'utf8'))?.[0] ?? []);
  const media = filesIn(packageFile('test/fixtures/media'));
  writeFileSync(join(scratch, 'page.html'), page('Made up'));
  const keys = Array.from({ length: 40 }, (_, n) => `<key${n}>${'text '.repeat(7)}</key${n}>`);
  const items = Array.from({ length: 20_000 }, (_, n) => {
    return `<item id="/files/${100_000 + n}"><timestamp>1</timestamp>${keys.join('')}</item>`;
  });
  return {
    xmp: [orElse(packets, [MADE_UP_PACKET]), 15],
    html: [
      orElse(
        real.filter((path) => path.endsWith('.html')),
        [join(scratch, 'page.html')],
      ),
      15,
    ],
    media: [
      orElse(
        real.filter((path) => MEDIA.test(path)),
        media.filter((path) => MEDIA.test(path)),
      ),
      15,
    ],
    yaml: [['title: Dunes at dawn\ncreator: A. Reed\ntags: [sand, trip]\n'], 20_000],
    store: [items, 1],
  };
}

async function timed(heat: Heat): Promise<number> {
  const worker = new Worker(new URL('parsers-thread.js', import.meta.url), { workerData: heat });
  const [ms] = (await once(worker, 'message')) as [number];
  await worker.terminate();
  return ms;
}

const TITLES: Record<Race, [what: string, library: string]> = {
  xmp: ['an XMP packet', 'fast-xml-parser'],
  html: ['a page', 'htmlparser2'],
  media: ['an audio or video file', 'music-metadata'],
  yaml: ['a sidecar of three keys', 'yaml'],
  store: ['an item of an XML store', 'fast-xml-parser'],
};

const bench: Bench = async (scratch, samples) => {
  const figures: Figure[] = [];
  const all = inputsOf(scratch, samples);
  for (const race of Object.keys(TITLES) as Race[]) {
    const [[inputs, rounds], [what, library]] = [all[race], TITLES[race]];
    const times = { own: [] as number[], library: [] as number[] };
    for (let run = 0; run < 3; run++) {
      for (const side of ['own', 'library'] as const)
        times[side].push(await timed({ race, side, inputs, rounds, scratch }));
    }
    const each = (ms: number[]): number => (1000 * quantile(ms)) / (inputs.length * rounds);
    figures.push(
      { name: `${what} (of ${inputs.length}), own reader`, value: each(times.own), unit: 'µs' },
      { name: `${what}, ${library}`, value: each(times.library), unit: 'µs' },
    );
  }
  return figures;
};

export default bench;
