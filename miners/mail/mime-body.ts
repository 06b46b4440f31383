/**
 * The text and attachments of a MIME message, read as a stream. postal-mime would hold the whole
 * message in memory several times over.
 */
import type { TextSink } from '../../src/model/document-text.js';
import { decodeStream } from '../../src/text/decode-stream.js';
import { discard, StreamCursor } from '../lib/binary/stream-cursor.js';
import { inPieces, lastLineEnd, writeDecoded } from '../lib/text-stream.js';
import type { PieceWriter } from '../lib/text-stream.js';
import { Alternatives } from './alternatives.js';
import { parameterOf, parseHeaders, readable, readHeaders } from './mime-headers.js';
import type { Headers } from './mime-headers.js';
import { decodeTransfer } from './transfer-encoding.js';

export interface MailContext {
  sink: TextSink;
  encoding?: string;
  /** The multiparts around this part. */
  depth?: number;
  alternatives?: Alternatives;
  /** The type of a part that names none. */
  defaultType?: string;
}

const DEEPEST = 50;
const MESSAGE = /^message\/(?:rfc822|global|news)$/;
/** Signatures; and, unless they are attached by name, the pictures, fonts and code of a page. */
const SIGNATURE = /^application\/(?:x-)?(?:pgp|pkcs7)-signature$/;
const DECORATION = /^(?:image|font|audio|video)\/|css$|script$|font/;

async function writeParts(
  type: string,
  boundary: string,
  cursor: StreamCursor,
  outer: MailContext,
): Promise<void> {
  const { sink, depth = 0 } = outer;
  if (depth >= DEEPEST) return sink.problem(`parts nested more than ${DEEPEST} deep are left out`);
  const context = {
    ...outer,
    depth: depth + 1,
    alternatives: type === 'multipart/alternative' ? new Alternatives() : outer.alternatives,
    defaultType: type === 'multipart/digest' ? 'message/rfc822' : undefined,
  };
  const mark = Buffer.from(`\n--${boundary}`, 'latin1');
  const stretch = (): AsyncGenerator<Buffer> =>
    cursor.until(mark, (following) => /^(?:--|[ \t]*(?:\r{0,3}\n|$))/.test(following));
  // The first boundary may have no line before it.
  let markLength = mark.length - 1;
  if (!(await cursor.peek(markLength)).equals(mark.subarray(1))) {
    markLength = mark.length;
    // What stands before the first boundary is for programs that know no MIME, unless none follows.
    const start = await cursor.peek(16_384);
    if (!start.includes(mark)) await writeDecoded(stretch(), outer, sink);
    await discard(stretch());
  }
  for (; ; markLength = mark.length) {
    const line = (await cursor.peek(markLength + 80)).toString('latin1', markLength);
    if (!line || line.startsWith('--')) return;
    // The line's end stays, as it may also start the next boundary.
    cursor.pass(markLength + Math.max(0, line.indexOf('\n')));
    const part = new StreamCursor(stretch());
    part.pass((await part.peek(1)).length);
    await writeBody(await readHeaders(part), part, context);
    await discard(stretch());
  }
}

async function writeText(
  type: string,
  headers: Headers,
  body: StreamCursor,
  context: MailContext,
): Promise<void> {
  const { sink, encoding, alternatives } = context;
  const contentType = headers.get('content-type');
  let declared = parameterOf(contentType, 'charset');
  const out: PieceWriter = alternatives?.writerTo(sink) ?? { write: (text) => sink.write(text) };
  let writer: PieceWriter = { write: (text) => out.write(text) };
  if (/html|enriched/.test(type)) {
    const { declaredCharset, htmlTextWriter } = await import('../lib/html-text.js');
    declared ??= declaredCharset(await body.peek(4096));
    writer = htmlTextWriter(out);
  } else if (parameterOf(contentType, 'delsp')?.toLowerCase() === 'yes') {
    // Flowed text of this kind may break a line inside a word.
    writer = inPieces(lastLineEnd, (piece) => out.write(piece.replaceAll(' \n', '')));
  }
  await writeDecoded(body.upTo(), { encoding, declared }, sink, writer);
  out.end?.();
  sink.write('\n');
}

/** A member is told by its content, which has lost the charset that its part names. */
async function* asUtf8(chunks: AsyncIterable<Buffer>, declared: string): AsyncGenerator<Buffer> {
  for await (const text of decodeStream(chunks, { declared })) yield Buffer.from(text);
}

async function nameOfMessage(body: StreamCursor, context: MailContext): Promise<string> {
  const [block = ''] = (await body.peek(32_768)).toString('latin1').split(/\n\r{0,3}\n/, 1);
  const headers = parseHeaders(block);
  return readable(headers.get('subject'), headers, context).replaceAll('/', ' ') || 'message';
}

/** Writes what follows the headers of a message or a part. */
export async function writeBody(
  headers: Headers,
  cursor: StreamCursor,
  context: MailContext,
): Promise<void> {
  const { sink, defaultType = 'text/plain' } = context;
  const contentType = headers.get('content-type');
  const type = /^[\w.+-]+\/[\w.+-]+/.exec(contentType ?? '')?.[0].toLowerCase() ?? defaultType;
  if (SIGNATURE.test(type)) return;
  if (type === 'multipart/encrypted' || type.endsWith('pkcs7-mime')) {
    const isSigned = parameterOf(contentType, 'smime-type') === 'signed-data';
    return sink.problem(
      isSigned
        ? 'the message is wrapped in an S/MIME signature, which is not read'
        : 'the message is encrypted',
    );
  }
  const boundary = type.startsWith('multipart/') && parameterOf(contentType, 'boundary');
  if (boundary) return writeParts(type, boundary, cursor, context);

  const body = new StreamCursor(
    decodeTransfer(cursor.upTo(), headers.get('content-transfer-encoding')),
  );
  const written =
    parameterOf(headers.get('content-disposition'), 'filename') ?? parameterOf(contentType, 'name');
  const name = readable(written, headers, context);
  if (MESSAGE.test(type)) {
    const stem = name.replace(/\.eml$/i, '') || (await nameOfMessage(body, context));
    return sink.member(`${stem}.eml`, body.upTo());
  }
  if (!name && DECORATION.test(type)) return;
  if (!name && /^(?:text\/(?!calendar|rtf|xml)|message\/|multipart\/)/.test(type))
    return writeText(type, headers, body, context);
  const charset = type.startsWith('text/') ? parameterOf(contentType, 'charset') : undefined;
  const isLegacy = charset !== undefined && !/^(?:utf-?8|us-ascii)$/i.test(charset);
  const isText = isLegacy && !(await body.peek(1024)).includes(0);
  await sink.member(name || 'attachment', isText ? asUtf8(body.upTo(), charset) : body.upTo());
}
