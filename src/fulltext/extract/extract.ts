import { tmpdir } from 'node:os';
import { chunksOf, peek } from '../../../miners/lib/binary/chunks.js';
import type { LoadedMiner, MinerSet } from '../../mine/miner-set.js';
import type { TextLimits } from '../../model/document-text.js';
import type { MinedFile } from '../../model/miner.js';
import type { FileStream, TextContext } from '../../model/text-format.js';
import type { OnSpend } from './budget.js';
import type { ScanCounts } from './job.js';
import { MemberFile } from './member-file.js';
import { formatReaderFor, textMinersOf } from './readers.js';
import type { Recognizer } from './scans.js';
import { holdsPrivateKey, isSecretName } from './secrets.js';
import { Sink } from './sink.js';
import type { MemberContent, OnSection } from './sink.js';
import { isPicture } from './text-types.js';

export interface ExtractOptions {
  limits: TextLimits;
  /** The config's code page for text that names none. */
  encoding?: string;
  /** The folder for nameless copies of large members. The system's by default. */
  scratch?: string;
  /** Whether key files and private keys are read too. */
  secrets?: boolean;
  onSpend?: OnSpend;
  /** Without it, scans are only counted. */
  recognizer?: Recognizer;
}

export interface Extracted {
  /** Why text is missing. The limits that were reached come first. */
  problems: string[];
  /** The system refused a call, as on a full disk, so another try may give more. */
  mayPass?: boolean;
  /** Absent if there are none. */
  scans?: ScanCounts;
}

/** The types of members that their first bytes do not settle. */
const CONTAINER = /^(?:PK|\xd0\xcf)/;
const SECRET = 'it is left out, as it holds keys or passwords';

const streamOf = (file: MinedFile, chunks: AsyncIterable<Buffer>): FileStream => {
  const { name, extension, mime, head } = file;
  return { name, extension, mime, head, chunks };
};

class Extraction {
  readonly sink: Sink;
  readonly #path: string;
  readonly #minerSet: MinerSet;
  readonly #miners: LoadedMiner[];
  readonly #options: ExtractOptions;
  readonly #context: TextContext;

  constructor(
    { path, size }: MinedFile,
    minerSet: MinerSet,
    options: ExtractOptions,
    onSection: OnSection,
  ) {
    this.#path = path;
    this.#minerSet = minerSet;
    this.#miners = textMinersOf(minerSet);
    this.#options = options;
    this.sink = new Sink({ ...options, size }, onSection, (name, content) =>
      this.#readMember(name, content),
    );
    this.#context = {
      encoding: options.encoding,
      limits: options.limits,
      countUnpacked: (bytes) => this.sink.countUnpacked(bytes),
    };
  }

  #isSecret(file: MinedFile, path: string): boolean {
    if (this.#options.secrets) return false;
    const isBareText = /^(?:text\/plain|application\/(?:json|yaml|xml|octet-stream))$/;
    return (
      isSecretName(path, file.mime) || (isBareText.test(file.mime) && holdsPrivateKey(file.head))
    );
  }

  /** The first reader that writes anything has the file. */
  async read(file: MinedFile, path: string): Promise<void> {
    const { sink } = this;
    if (file.size === 0) return;
    if (this.#isSecret(file, path)) return sink.problem(SECRET);
    const before = sink.written;
    let isRead = false;
    for (const { miner, name, isForeign } of this.#miners) {
      try {
        if (!miner.accepts(file)) continue;
        await miner.text?.(file, sink);
        isRead ||= !isForeign;
      } catch (error) {
        sink.check();
        sink.fail(error, isForeign ? name : undefined);
      }
      if (sink.written > before) return;
    }
    if (isPicture(file.mime)) return sink.scans.addPicture(file, this.#minerSet.limits);
    const reader = isRead ? undefined : await formatReaderFor(file, this.#miners);
    if (!reader) return;
    if ('readFile' in reader) await reader.readFile(file, sink, this.#context);
    else await reader.readStream(streamOf(file, chunksOf(file)), sink, this.#context);
  }

  async *#counted(content: MemberContent): AsyncGenerator<Buffer> {
    for await (const chunk of content instanceof Uint8Array ? [content] : content) {
      this.#context.countUnpacked(chunk.length);
      yield Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length);
    }
  }

  /** Whether a member, of which only the head is known, may be for a miner. */
  #isForMiner(start: MinedFile): boolean {
    return (
      CONTAINER.test(start.head.toString('latin1', 0, 2)) ||
      this.#miners.some(({ miner, isForeign }) => isForeign || miner.accepts(start))
    );
  }

  /** A member is unpacked no further than its head if it has no text, and is copied only if need be. */
  async #readMember(name: string, content: MemberContent): Promise<void> {
    const source = this.#counted(content);
    const { scratch = tmpdir() } = this.#options;
    let file: MemberFile | undefined;
    try {
      const { head, isWhole, chunks } = await peek(source);
      const open = (): MemberFile =>
        new MemberFile(this.#path, name, head, this.#minerSet.limits, scratch);
      const start = open();
      start.append(head);
      if (isWhole) return await this.read((file = start), name);
      const isForOcr = this.sink.scans.readsPictures && isPicture(start.mime);
      if (!isForOcr && !this.#isForMiner(start)) {
        if (this.#isSecret(start, name)) return this.sink.problem(SECRET);
        if (isPicture(start.mime))
          return await this.sink.scans.addPicture(start, this.#minerSet.limits);
        const reader = await formatReaderFor(start, this.#miners);
        if (!reader) return;
        if ('readStream' in reader)
          return await reader.readStream(streamOf(start, chunks), this.sink, this.#context);
      }
      file = open();
      await this.#copy(chunks, file);
      await this.read(file, name);
    } finally {
      file?.close();
      await source.return(undefined);
    }
  }

  /** What comes before a member's damage is still read. */
  async #copy(chunks: AsyncIterable<Buffer>, file: MemberFile): Promise<void> {
    try {
      for await (const chunk of chunks) file.append(chunk);
    } catch (error) {
      this.sink.check();
      this.sink.fail(error);
    }
  }
}

/**
 * Gives the text of a file and its members to `onSection`. A fault or a limit keeps the text before
 * it and becomes a problem: this rejects only if `onSection` fails.
 */
export async function extractText(
  file: MinedFile,
  minerSet: MinerSet,
  options: ExtractOptions,
  onSection: OnSection,
): Promise<Extracted> {
  const extraction = new Extraction(file, minerSet, options, onSection);
  try {
    await extraction.read(file, file.path);
  } catch (error) {
    extraction.sink.fail(error);
  }
  const problems = await extraction.sink.finish();
  const scans = extraction.sink.scans.counts;
  return {
    problems,
    ...(extraction.sink.mayPass && { mayPass: true }),
    ...(scans.pages + scans.pictures > 0 && { scans }),
  };
}
