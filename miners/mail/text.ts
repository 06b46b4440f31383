/** The text of a message, or of each message in a mailbox. */
import { addressParser } from 'postal-mime';
import type { TextSink } from '../../src/model/document-text.js';
import type { MinedFile, MinerContext } from '../../src/model/miner.js';
import { decodeStream } from '../../src/text/decode-stream.js';
import { looksLikeText, wideEncodingOfText } from '../../src/text/looks-like-text.js';
import { refuse } from '../lib/binary/bytes.js';
import { chunksOf } from '../lib/binary/chunks.js';
import { discard, StreamCursor } from '../lib/binary/stream-cursor.js';
import { PREAMBLE } from './headers.js';
import { writeBody } from './mime-body.js';
import type { MailContext } from './mime-body.js';
import { readable, readHeaders } from './mime-headers.js';
import type { Headers } from './mime-headers.js';

const SEARCHED_HEADERS = ['subject', 'from', 'to', 'cc', 'bcc'];
const NEXT_MESSAGE = Buffer.from('\nFrom ');
/** Not every program escapes a line of the body that starts with "From ". */
const REST_OF_FROM_LINE = /^(?:.*\d:\d\d.*|\S* ?)\r{0,3}\n>?[\w-]+[: ]/;
/** Thunderbird keeps a deleted message in the file, with this bit in its status. */
const DELETED = 8;

/** Editors save mail as UTF-16, and old Macs ended lines with CR. */
export async function* asMailBytes(
  head: Buffer,
  chunks: AsyncIterable<Buffer>,
): AsyncGenerator<Buffer> {
  if (wideEncodingOfText(head)) {
    for await (const text of decodeStream(chunks, {})) yield Buffer.from(text);
  } else if (!head.subarray(0, -1).includes('\n')) {
    for await (const chunk of chunks)
      yield Buffer.from(chunk.map((byte) => (byte === 13 ? 10 : byte)));
  } else yield* chunks;
}

export async function headersOf(cursor: StreamCursor): Promise<Headers> {
  cursor.pass(PREAMBLE.exec((await cursor.peek(1024)).toString('latin1'))?.[0].length ?? 0);
  return readHeaders(cursor);
}

async function writeMessage(
  headers: Headers,
  cursor: StreamCursor,
  context: MailContext,
): Promise<void> {
  const values = SEARCHED_HEADERS.map((name) => readable(headers.get(name), headers, context));
  context.sink.write(`${values.filter(Boolean).join('\n')}\n\n`);
  await writeBody(headers, cursor, context);
}

/** Such as `message 12: Lunch (Ann Lee, 3 Feb 2020)`. */
function titleOf(number: number, headers: Headers, context: MailContext): string {
  const text = (name: string): string =>
    readable(headers.get(name), headers, context).slice(0, 200);
  const [sender] = addressParser(text('from'), { flatten: true });
  const day = /\d\d? [a-z]{3} \d+/i.exec(text('date'))?.[0];
  const origin = [sender?.name || sender?.address, day].filter(Boolean).join(', ');
  return `message ${number}: ${text('subject') || 'no subject'}${origin && ` (${origin})`}`;
}

async function writeMailbox(mailbox: StreamCursor, context: MailContext): Promise<void> {
  const stretch = (): AsyncGenerator<Buffer> =>
    mailbox.until(NEXT_MESSAGE, (following) => REST_OF_FROM_LINE.test(following));
  for (let number = 1; (await mailbox.peek(1)).length > 0; number++) {
    const message = new StreamCursor(stretch());
    const headers = await headersOf(message);
    if (!(parseInt(headers.get('x-mozilla-status') ?? '0', 16) & DELETED)) {
      const title = titleOf(number, headers, context);
      await context.sink.part(title, () => writeMessage(headers, message, context));
    }
    await discard(stretch());
    mailbox.pass(1);
  }
}

export async function writeMailText(
  file: MinedFile,
  sink: TextSink,
  { encoding }: MinerContext,
): Promise<void> {
  const start = file.head.toString('latin1', 0, 1024);
  if (!/^[\w-]+: /m.test(start) && !looksLikeText(file.head))
    refuse('not a mail message: it has no headers');
  // Apple Mail puts the message's length before it, and a property list after it.
  const length = file.mime === 'message/x-emlx' ? /^\d+ *\r?\n/.exec(start)?.[0] : undefined;
  const end = length ? Math.min(file.size, length.length + Number(length)) : file.size;
  const cursor = new StreamCursor(asMailBytes(file.head, chunksOf(file, 0, end)));
  if (file.mime === 'application/mbox') await writeMailbox(cursor, { sink, encoding });
  else await writeMessage(await headersOf(cursor), cursor, { sink, encoding });
}
