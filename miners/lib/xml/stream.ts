/** Reads XML of any length piece by piece, which fast-xml-parser cannot. */
import { Parser } from 'htmlparser2';
import { decodeStream } from '../../../src/text/decode-stream.js';
import { refuse } from '../binary/bytes.js';
import { peek } from '../binary/chunks.js';
import { declaredCharset } from '../html-text.js';

export type Attributes = Readonly<Record<string, string | undefined>>;

/** Names come without their prefix. Where `open` gives `skip`, nothing more is heard of that element. */
export interface XmlListener {
  open(name: string, attributes: Attributes): 'skip' | undefined;
  close?(name: string): void;
  text?(text: string): void;
}

/** The parser holds a tag or a comment whole. Word puts pictures of some megabytes into attributes. */
const LONGEST_TAG = 32 * 2 ** 20;

const localOf = (name: string): string => name.slice(name.indexOf(':') + 1);

/** The attribute `local` with a prefix, whichever the document chose. */
export function prefixed(attributes: Attributes, local: string): string | undefined {
  for (const name in attributes) if (name.endsWith(`:${local}`)) return attributes[name];
  return undefined;
}

export async function* decodeXmlChunks(bytes: AsyncIterable<Buffer>): AsyncGenerator<string> {
  const source = bytes[Symbol.asyncIterator]();
  try {
    const { head, chunks } = await peek(source);
    yield* decodeStream(chunks, { declared: declaredCharset(head.subarray(0, 2048)) });
  } finally {
    await source.return?.();
  }
}

/** Throws once the listener has heard all there is, if the document is cut short. */
export async function streamXml(
  chunks: AsyncIterable<Buffer>,
  deepest: number,
  listener: XmlListener,
): Promise<void> {
  let depth = 0;
  let skippedDepth: number | undefined;
  let sinceEvent = 0;
  const parser = new Parser(
    {
      onopentag(name, attributes) {
        sinceEvent = 0;
        if (++depth > deepest) refuse(`XML is nested deeper than ${deepest} levels (limits.depth)`);
        if (skippedDepth === undefined && listener.open(localOf(name), attributes))
          skippedDepth = depth;
      },
      onclosetag(name) {
        if (skippedDepth === undefined) listener.close?.(localOf(name));
        else if (skippedDepth === depth) skippedDepth = undefined;
        depth--;
      },
      ontext(text) {
        sinceEvent = 0;
        if (skippedDepth === undefined) listener.text?.(text);
      },
    },
    { xmlMode: true },
  );
  for await (const chunk of decodeXmlChunks(chunks)) {
    if (sinceEvent > LONGEST_TAG) refuse(`a tag is longer than ${LONGEST_TAG} characters`);
    sinceEvent += chunk.length;
    parser.write(chunk);
  }
  if (depth > 0) refuse('truncated or damaged: the XML ends inside an element');
}
