/** The headers of Internet mail, through postal-mime. The body is never read. */
import { isUtf8 } from 'node:buffer';
import type { MinedFile, MinerContext } from '../../src/model/miner.js';
import { decodeAs, isCodePage } from '../../src/text/code-pages.js';
import { decodeText, wideEncodingOf } from '../../src/text/decode.js';
import { decodeLegacy } from '../../src/text/legacy.js';
import type { Decoded, EncodingSource } from '../../src/text/legacy.js';
import { MAIL_FIELDS } from './tags.js';

export interface Message {
  raw: Record<string, string | string[]>;
  errors: string[];
}

export const LONGEST_HEADERS = 2 ** 20;
const END_OF_HEADERS = /\n\r*\n|\r\r(?![\r\n])/;
/** A byte-order mark, blank lines, and mbox's `From ` line or the length that Apple Mail puts first. */
export const PREAMBLE = /^(?:\xef\xbb\xbf)?\s*(?:(?:>?From |\d+ *(?=[\r\n])).*\s*)?/;

const ADDRESSES = new Set(['from', 'sender', 'reply-to', 'to', 'cc', 'bcc']);
const FIELD_KEYS = new Set(Object.values(MAIL_FIELDS).flat());
/** What servers add on the way is most of a header's bytes, and says nothing of the mail. */
const TRANSPORT =
  /^(?:(?:x-)?received|arc-|authentication-results|autocrypt|thread-index|x-(?:ms-|microsoft-|forefront-|google-|gm-|spam|ymail|sg-|originalarrival)|(?:x-)?face$)|signature$/;

export const mailboxText = (name = '', address = ''): string =>
  name && address && name !== address ? `${name} <${address}>` : address || name;

/** Node 20's decoder, which postal-mime uses, gives control codes for Windows-1252's punctuation. */
export const withPunctuation = (text: string): string =>
  text.replace(/[\x80-\x9f]/g, (code) => decodeAs(Buffer.from(code, 'latin1'), 'windows-1252'));

/** Takes the text of the headers, and gives each under its name in lower case. */
export async function parseHeaders(text: string): Promise<Message['raw']> {
  const { default: PostalMime, addressParser, decodeWords } = await import('postal-mime');
  const { headers, date } = await PostalMime.parse(`${text.trim()}\n\n`);
  const raw = Object.create(null) as Message['raw'];
  for (const { key, value } of headers) {
    if (!value || !/^[\w.-]+$/.test(key) || TRANSPORT.test(key)) continue;
    if (ADDRESSES.has(key)) {
      const mailboxes = addressParser(value, { flatten: true })
        .map(({ name, address }) => withPunctuation(mailboxText(name, address)))
        .filter(Boolean);
      if (mailboxes.length > 0) raw[key] = [raw[key] ?? [], mailboxes].flat();
    } else raw[key] ??= withPunctuation(decodeWords(value)).replace(/\s+/g, ' ').trim();
  }
  // Old mail has years of two digits, and other spellings that only the library knows.
  if (date && typeof raw.date === 'string' && !/\b\d{4} /.test(raw.date)) raw.date = date;
  // Thunderbird separates its tags by spaces.
  const { 'x-mozilla-keys': keys } = raw;
  if (typeof keys === 'string') raw['x-mozilla-keys'] = keys.split(' ');
  return raw;
}

/** Headers should be ASCII. Those that are not are most often in the character set of the body. */
export function decodeHeader(
  bytes: Buffer,
  charset: string | undefined,
  source: EncodingSource,
): Decoded {
  if (isUtf8(bytes)) return { text: bytes.toString() };
  const isTelling = charset && !/ascii|8859-1$|1252/i.test(charset) && isCodePage(charset);
  return isTelling ? { text: decodeAs(bytes, charset) } : decodeLegacy(bytes, source);
}

/** The headers as bytes, one to a character. */
function headersIn(bytes: Buffer): { headers: string; isWhole: boolean } {
  const narrow = wideEncodingOf(bytes) ? Buffer.from(decodeText(bytes)) : bytes;
  const text = narrow.toString('latin1').replace(PREAMBLE, '');
  const end = text.search(END_OF_HEADERS);
  return { headers: end < 0 ? text : text.slice(0, end), isWhole: end >= 0 };
}

/** Reads a message, or the first of a mailbox. */
export async function readFirstMessage(file: MinedFile, context: MinerContext): Promise<Message> {
  let found = headersIn(file.head);
  if (!found.isWhole)
    found = headersIn(file.read(0, Math.min(LONGEST_HEADERS, context.limits.block)));
  const charset = /charset="?([\w-]+)/i.exec(found.headers)?.[1];
  const errors: string[] = [];
  const headers = found.headers
    .replace(/\r+\n?/g, '\n')
    .split(/\n(?![ \t])/)
    .map((header) => {
      const { text, fault } = decodeHeader(Buffer.from(header, 'latin1'), charset, context);
      const key = text.split(':', 1).join().toLowerCase();
      if (fault && FIELD_KEYS.has(key)) errors.push(`${key}: ${fault}`);
      return text;
    });
  const raw = await parseHeaders(headers.join('\n'));
  if (Object.keys(raw).length === 0) errors.push('not a mail message: it has no headers');
  return { raw, errors };
}
