import { posix } from 'node:path';
import { unescape } from 'node:querystring';
import type { TextSink } from '../../../src/model/document-text.js';
import { MetamineError } from '../../../src/model/errors.js';
import type { Limits } from '../../../src/model/limits.js';
import type { Bytes } from '../../lib/binary/bytes.js';
import { draining, readPart, TextFlow } from '../../lib/text-flow.js';
import { streamXml } from '../../lib/xml/stream.js';
import type { Attributes, XmlListener } from '../../lib/xml/stream.js';
import { Zip } from '../zip.js';

/** Bytes of a part that only lists others, and whose list is held in memory. */
const LONGEST_LIST = 32 * 2 ** 20;

/** The parts of a zipped document, for reading its text. A damaged part costs only its own. */
export class Package {
  readonly zip: Zip;
  readonly sink: TextSink;
  /** Bytes so far. */
  unpacked = 0;
  readonly #depth: number;
  readonly #visited = new Set<string>();

  constructor(file: Bytes, sink: TextSink, limits: Limits) {
    this.zip = new Zip(file, limits.block);
    this.sink = sink;
    this.#depth = limits.depth;
  }

  /** The entry that a link in the part `from` leads to. */
  resolve(from: string, link: string): string {
    const [path = ''] = link.replaceAll('\\', '/').split('#');
    const name = posix.resolve('/', posix.dirname(from), path).slice(1);
    return this.zip.has(name) ? name : unescape(name);
  }

  /** True only once for each part, however many links lead to it. */
  isNew(name: string): boolean {
    return this.#visited.size < this.#visited.add(name.toLowerCase()).size;
  }

  async *chunks(name: string): AsyncGenerator<Buffer> {
    for await (const chunk of draining(this.zip.chunks(name), this.sink)) {
      this.unpacked += chunk.length;
      this.sink.countUnpacked(chunk.length);
      yield chunk;
    }
  }

  scan(name: string, listener: XmlListener): Promise<void> {
    return readPart(this.sink, name, () => streamXml(this.chunks(name), this.#depth, listener));
  }

  /** Scans a part with a listener that writes its text. */
  async write(name: string, listenerFor: (flow: TextFlow) => XmlListener): Promise<void> {
    const flow = new TextFlow(this.sink);
    await this.scan(name, listenerFor(flow));
    flow.end();
  }

  /** The attributes of the elements that have one of these names, in order. None if the part is missing. */
  async elements(name: string, ...wanted: string[]): Promise<Attributes[]> {
    const found: Attributes[] = [];
    const end = this.unpacked + LONGEST_LIST;
    const open = (element: string, attributes: Attributes): undefined => {
      if (this.unpacked > end)
        throw new MetamineError('LIMIT', `${name} is longer than ${LONGEST_LIST} bytes`);
      if (wanted.includes(element)) found.push(attributes);
    };
    if (this.zip.has(name)) await this.scan(name, { open });
    return found;
  }

  /** Hands over a file that is embedded in the document. */
  embed(part: string, name = posix.basename(part)): Promise<void> {
    // The sink counts a member's bytes itself.
    return readPart(this.sink, part, () =>
      this.sink.member(name, draining(this.zip.chunks(part), this.sink)),
    );
  }
}
