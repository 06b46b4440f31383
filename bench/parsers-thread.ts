/** One side of a race of `parsers`. Its time includes the loading of its modules, as a scan's does. */
import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { parentPort, workerData } from 'node:worker_threads';
import type * as FastXml from 'fast-xml-parser';
import { SourceFile } from '../src/mine/source-file.js';
import { DEFAULT_LIMITS as limits } from '../src/model/limits.js';

export type Race = 'xmp' | 'html' | 'media' | 'yaml' | 'store';

export interface Heat {
  race: Race;
  side: 'own' | 'library';
  inputs: string[];
  rounds: number;
  scratch: string;
}

type Read = (input: string) => unknown;

const { race, side, inputs, rounds, scratch } = workerData as Heat;
const storeFile = join(scratch, 'store.xml');

const SHAPE = [
  { name: 'id', property: 'ID', type: 'attribute' },
  { name: 'timestamp', property: 'TIMESTAMP' },
];

const ofFile =
  (read: (file: SourceFile) => unknown): Read =>
  async (path) => {
    const file = new SourceFile(path, statSync(path).size, limits);
    try {
      await read(file);
    } finally {
      file.close();
    }
  };

function fastXmlParser(): Read {
  const { XMLParser, XMLValidator } = createRequire(import.meta.url)(
    'fast-xml-parser',
  ) as typeof FastXml;
  const parser = new XMLParser({ ignoreAttributes: false, parseTagValue: false });
  return (text): unknown => XMLValidator.validate(text) === true && parser.parse(text);
}

/** Checks every item of the file, and writes it again with one fewer. */
async function rewriteStore(): Promise<Read> {
  const { default: xmlStore } = await import('../stores/xml/index.js');
  const store = await xmlStore(
    { file: storeFile, item_element: 'item', store: SHAPE },
    { host: 'bench', scratch },
  );
  await store.remove('/files/100000');
  await store.finish();
  if (readFileSync(storeFile).includes('/files/100000')) throw new Error('the store did nothing');
  return () => undefined;
}

const READERS: Record<Race, Record<Heat['side'], () => Read | Promise<Read>>> = {
  xmp: {
    async own() {
      const { xmpProperties } = await import('../miners/lib/xmp/properties.js');
      return (text) => xmpProperties(text, limits);
    },
    library: fastXmlParser,
  },
  html: {
    async own() {
      const { readPage } = await import('../miners/html/page.js');
      return ofFile((file) => readPage(file, limits));
    },
    async library() {
      const { Parser } = await import('htmlparser2');
      return (path) => new Parser({ onopentag: () => undefined }).end(readFileSync(path, 'utf8'));
    },
  },
  media: {
    async own() {
      const { readMedia } = await import('../miners/media/read.js');
      return ofFile((file) => readMedia(file, limits));
    },
    async library() {
      const { parseBuffer } = await import('music-metadata');
      return (path) => parseBuffer(readFileSync(path), { path }, { skipCovers: true });
    },
  },
  yaml: {
    own: async () => (await import('../miners/lib/yaml/simple.js')).readSimpleYaml,
    async library() {
      const { readFullYaml } = await import('../miners/lib/yaml/full.js');
      return (text) => readFullYaml(text, limits);
    },
  },
  store: { own: rewriteStore, library: fastXmlParser },
};

if (race === 'store') writeFileSync(storeFile, `<meta-info>\n${inputs.join('\n')}\n</meta-info>\n`);

const started = performance.now();
const read = await READERS[race][side]();
let refused = 0;
for (let round = 0; round < rounds; round++) {
  for (const input of inputs) {
    try {
      await read(input);
    } catch {
      // Real samples include damaged files.
      refused++;
    }
  }
}
if (refused > (inputs.length * rounds) / 4) throw new Error(`${race}: most inputs were refused`);
parentPort?.postMessage(performance.now() - started);
