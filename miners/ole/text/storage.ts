/** The text of a compound file, or of a folder in one. Either may hold a document, and others inside it. */
import type { TextSink } from '../../../src/model/document-text.js';
import type { MinedFile } from '../../../src/model/miner.js';
import type { EncodingSource } from '../../../src/text/legacy.js';
import { exactly, latin1, partOf, refuse } from '../../lib/binary/bytes.js';
import type { Bytes } from '../../lib/binary/bytes.js';
import { chunksOf } from '../../lib/binary/chunks.js';
import { CompoundFile } from '../../lib/windows/compound-file.js';
import type { Folder } from '../../lib/windows/compound-file.js';
import { decodeCodePage } from '../../lib/windows/values.js';
import { writeExcelText } from './excel.js';
import { writePowerPointText } from './powerpoint.js';
import { writeWordText } from './word.js';

/** The folders of embedded documents: in Word's pool, in Excel, and in Publisher. */
const EMBEDDED = /^(_\d+|mbd[\da-f]{8}|object \d+)$/;
const POOLS = ['objectpool', 'objects'];
const DEEPEST = 8;

/** A file of any type, as Windows' packager wraps it: after its name and two paths. */
async function writePackagedFile(
  stream: Bytes,
  sink: TextSink,
  context: EncodingSource,
): Promise<void> {
  const head = stream.read(0, 4096);
  const nameEnd = head.indexOf(0, 6);
  const pathEnd = head.indexOf(0, nameEnd + 1);
  // Paint and other old programs store their own data under the same name.
  if (nameEnd < 0 || pathEnd < 0 || pathEnd + 9 > head.length || head.readUInt16LE(4) !== 2) return;
  const name = decodeCodePage(head.subarray(6, nameEnd), undefined, context).text;
  const isLink = head.readUInt16LE(pathEnd + 3) !== 3;
  if (isLink) return sink.member(name);
  const sizeAt = pathEnd + 9 + head.readUInt32LE(pathEnd + 5);
  const size = exactly(stream, sizeAt, 4, 'an embedded file').readUInt32LE(0);
  await sink.member(name, chunksOf(partOf(stream, sizeAt + 4, size)));
}

/** Publisher keeps the text of all its boxes in one block, which a list at the start names. */
function writePublisherText(stream: Bytes, sink: TextSink): void {
  const list = exactly(stream, 0, 512, 'its text');
  for (let at = 32; at + 24 <= list.length; at += 24) {
    if (latin1(list, at + 2) !== 'TEXT') continue;
    const bytes = exactly(
      stream,
      list.readUInt32LE(at + 16),
      list.readUInt32LE(at + 20),
      'its text',
    );
    sink.write(`${bytes.toString('utf16le').replaceAll('\r', '\n')}\n`);
  }
}

export class StorageText {
  readonly #file: CompoundFile;
  readonly #sink: TextSink;
  readonly #context: EncodingSource;
  /** In a damaged file, a folder may be inside itself. */
  readonly #visited = new Set<number>();

  constructor(file: CompoundFile, sink: TextSink, context: EncodingSource) {
    this.#file = file;
    this.#sink = sink;
    this.#context = context;
  }

  #folder(parent: Folder | undefined, name: string): Folder | undefined {
    const entry = parent?.get(name);
    if (!entry?.isFolder || this.#visited.has(entry.child)) return undefined;
    this.#visited.add(entry.child);
    return this.#file.folder(entry);
  }

  async #writeOwnText(folder: Folder): Promise<void> {
    const [sink, context] = [this.#sink, this.#context];
    const stream = (name: string): Bytes | undefined => this.#file.stream(name, folder);
    if (folder.has('encryptedpackage')) refuse('the document is password-protected');
    if (folder.has('worddocument')) return writeWordText(stream, sink, context);
    const workbook = stream('workbook') ?? stream('book');
    if (workbook) return writeExcelText(workbook, sink, context);
    const slides = stream('powerpoint document');
    if (slides) return writePowerPointText(slides, stream('current user'), sink);
    const packaged = stream('\x01ole10native');
    if (packaged) return writePackagedFile(packaged, sink, context);
    const publisher = this.#folder(this.#folder(folder, 'quill'), 'quillsub');
    const boxes = publisher && this.#file.stream('contents', publisher);
    if (boxes) return writePublisherText(boxes, sink);
    // An embedded OOXML, OpenDocument or PDF file lies whole in one stream.
    const whole = ['package', 'package_stream', 'embeddedodf', 'contents']
      .map(stream)
      .find(Boolean);
    if (whole && /^(PK|%PDF)/.test(latin1(whole.read(0, 4))))
      await sink.member('EmbeddedFile', chunksOf(whole));
  }

  async write(folder: Folder, depth = 0): Promise<void> {
    if (depth > DEEPEST) refuse(`its documents are nested over ${DEEPEST} levels`);
    // A file for both PowerPoint 95 and 97 has the newer form in a folder.
    await this.#writeOwnText(this.#folder(folder, 'pp97_dualstorage') ?? folder);
    let count = 0;
    for (const parent of [folder, ...POOLS.map((name) => this.#folder(folder, name))]) {
      for (const name of [...(parent?.keys() ?? [])].sort()) {
        const inner = EMBEDDED.test(name) && this.#folder(parent, name);
        if (inner) await this.#sink.part(`Object${++count}`, () => this.write(inner, depth + 1));
      }
    }
  }
}

export async function writeCompoundText(
  file: MinedFile,
  sink: TextSink,
  context: EncodingSource,
): Promise<void> {
  const compound = new CompoundFile(file);
  try {
    await new StorageText(compound, sink, context).write(compound.root);
  } catch (error) {
    if (error instanceof RangeError) refuse('damaged: a value is cut short');
    throw error;
  }
}
