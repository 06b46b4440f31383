/** The two sides of each race of `parsers`. A library is spared all work that the own reader skips. */
import { copyFileSync, readFileSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { Readable } from 'node:stream';
import type * as FastXml from 'fast-xml-parser';
import { buffered } from '../miners/lib/binary/bytes.js';
import { SourceFile } from '../src/mine/source-file.js';
import { DEFAULT_LIMITS as limits } from '../src/model/limits.js';

export type Race = 'audio' | 'html' | 'xmp' | 'pdf' | 'zip' | 'yaml' | 'store';
export type Side = 'own' | 'library';

/** Takes the text of a packet or a sidecar, and any other input by its path. */
type Read = (input: string) => unknown;

type Done = (error: Error | null) => void;

/** The entries of a zip archive that hold a document's metadata. */
const METADATA_ENTRIES = [
  ...['_rels/.rels', 'docProps/core.xml', 'docProps/app.xml', 'docProps/custom.xml'],
  ...['meta.xml', 'META-INF/container.xml'],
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

/** With no covers and no walk over the frames. Its tags become fields as the own reader's do. */
async function musicMetadata(): Promise<Read> {
  const { parseFromTokenizer } = await import('music-metadata');
  const { Findings } = await import('../miners/media/findings.js');
  const { ID3_FIELDS } = await import('../miners/media/tags/id3-frames.js');
  const { addNamed } = await import('../miners/media/tags/named.js');
  const { RangeTokenizer } = await import('../miners/media/tokenizer.js');
  return ofFile(async (file) => {
    const tokenizer = new RangeTokenizer(buffered(file), file.extension);
    const { native } = await parseFromTokenizer(tokenizer, { skipCovers: true, duration: false });
    const found = new Findings({ limits });
    for (const list of Object.values(native)) {
      const tags = found.tags(ID3_FIELDS);
      for (const { id, value } of list) if (typeof value === 'string') addNamed(tags, id, value);
    }
    found.result();
  });
}

async function htmlparser2(): Promise<Read> {
  const { Parser } = await import('htmlparser2');
  return ofFile((file) => {
    const parser = new Parser({ onopentag: () => undefined }, { decodeEntities: false });
    parser.end(file.read(0, 2 ** 20).toString('latin1'));
  });
}

async function unpdf(): Promise<Read> {
  const { getDocumentProxy } = await import('unpdf');
  return async (path) => {
    const document = await getDocumentProxy(new Uint8Array(readFileSync(path)), { verbosity: 0 });
    await document.getMetadata();
    await document.loadingTask.destroy();
  };
}

async function yauzl(): Promise<Read> {
  const { fromRandomAccessReaderPromise, RandomAccessReader } = await import('yauzl');
  return ofFile(async (file) => {
    const bytes = buffered(file);
    const reader = new (class extends RandomAccessReader {
      override _readStreamForRange(start: number, end: number): Readable {
        return Readable.from([bytes.read(start, end - start)]);
      }
      override read(into: Buffer, at: number, length: number, from: number, done: Done): void {
        bytes.read(from, length).copy(into, at);
        queueMicrotask(() => done(null));
      }
    })();
    const zip = await fromRandomAccessReaderPromise(reader, file.size);
    for await (const entry of zip.eachEntry()) {
      if (!METADATA_ENTRIES.includes(entry.fileName)) continue;
      await (await zip.openReadStreamPromise(entry)).toArray();
    }
  });
}

/** Checks every item of a copy of the file, and writes it again with one fewer. */
async function rewriteStore(): Promise<Read> {
  const { default: xmlStore } = await import('../stores/xml/index.js');
  return async (path) => {
    const file = `${path}.copy`;
    copyFileSync(path, file);
    const [, first = ''] = />(\/[^<]+\.txt)</.exec(readFileSync(file, 'latin1')) ?? [];
    const store = await xmlStore({ file }, { host: 'bench', scratch: dirname(path) });
    await store.remove(first);
    await store.finish();
    if (statSync(file).size >= statSync(path).size) throw new Error('the store did nothing');
  };
}

function parseStore(): Read {
  const { XMLParser, XMLValidator } = createRequire(import.meta.url)(
    'fast-xml-parser',
  ) as typeof FastXml;
  const parser = new XMLParser({ ignoreAttributes: false, parseTagValue: false });
  return (path): unknown => {
    const text = readFileSync(path, 'utf8');
    return XMLValidator.validate(text) === true && parser.parse(text);
  };
}

export const READERS: Record<Race, Record<Side, () => Read | Promise<Read>>> = {
  audio: {
    async own() {
      const { readMedia } = await import('../miners/media/read.js');
      return ofFile((file) => readMedia(file, { limits }));
    },
    library: musicMetadata,
  },
  html: {
    async own() {
      const { scanTags } = await import('../miners/html/tags.js');
      return ofFile((file) => scanTags(file.read(0, 2 ** 20)));
    },
    library: htmlparser2,
  },
  xmp: {
    async own() {
      // A mixed scan loads fast-xml-parser either way, for office files.
      await import('../miners/lib/xml/parse.js');
      const { scanPacket } = await import('../miners/lib/xmp/tree.js');
      return (text) => scanPacket(text, limits);
    },
    async library() {
      const { parseXml } = await import('../miners/lib/xml/parse.js');
      return (text) => parseXml(text, limits);
    },
  },
  pdf: {
    async own() {
      const { readPdf } = await import('../miners/pdf/metadata.js');
      return ofFile((file) => readPdf(file, limits));
    },
    library: unpdf,
  },
  zip: {
    async own() {
      const { Zip } = await import('../miners/office/zip.js');
      return ofFile((file) => {
        const zip = new Zip(file, limits.block);
        for (const name of METADATA_ENTRIES) if (zip.has(name)) zip.read(name);
      });
    },
    library: yauzl,
  },
  yaml: {
    own: async () => (await import('../miners/lib/yaml/simple.js')).readSimpleYaml,
    async library() {
      const { readFullYaml } = await import('../miners/lib/yaml/full.js');
      return (text) => readFullYaml(text, limits);
    },
  },
  store: { own: rewriteStore, library: parseStore },
};
