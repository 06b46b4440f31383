/** The headers of a message or of one of its parts, as far as its text needs them. */
import { decodeWords } from 'postal-mime';
import { decodeAs, isCodePage } from '../../src/text/code-pages.js';
import { decodeUtf8OrLegacy } from '../../src/text/decode.js';
import type { EncodingSource } from '../../src/text/legacy.js';
import type { StreamCursor } from '../lib/binary/stream-cursor.js';
import { decodeHeader, LONGEST_HEADERS, withPunctuation } from './headers.js';

/** By name in lower case, undecoded: one character for each byte. */
export type Headers = ReadonlyMap<string, string>;

/** A blank line; or, where that was forgotten, a line that is no header and has none after it. */
const END = /(?:^|\n)(?:\r{0,3}(?=\n)|(?=[^\s:]+(?: [^\n:]*)?\r{0,3}\n(?![ \t]|[\w-]+:)))/;
const PARAMETER = /;\s*([\w-]+)(?:\*(\d+))?(\*)?\s*=\s*(?:"((?:[^"\\]|\\.)*)"?|([^;]*))/g;

export function parseHeaders(block: string): Headers {
  const headers = new Map<string, string>();
  for (const line of block.replace(/\r{0,3}\n(?=[ \t])/g, '').split('\n')) {
    const colon = line.indexOf(':');
    if (colon < 1) continue;
    const name = line.slice(0, colon).trim().toLowerCase();
    const [known, value] = [headers.get(name), line.slice(colon + 1).trim()];
    if (known === undefined) headers.set(name, value);
    else if (name === 'to' || name === 'cc') headers.set(name, `${known}, ${value}`);
  }
  return headers;
}

/** Leaves the cursor at the body. */
export async function readHeaders(cursor: StreamCursor): Promise<Headers> {
  for (let length = 2048; ; length *= 8) {
    const text = (await cursor.peek(length)).toString('latin1');
    const isAll = text.length < length || length >= LONGEST_HEADERS;
    const end = END.exec(text);
    if (!isAll && (!end || end.index > length - 1000)) continue;
    const bodyStart = end ? end.index + end[0].length : text.length;
    cursor.pass(bodyStart + Number(text[bodyStart] === '\n'));
    return parseHeaders(text.slice(0, bodyStart));
  }
}

/** The parameter of a header such as Content-Type. RFC 2231 lets it come in pieces, and encoded. */
export function parameterOf(header: string | undefined, name: string): string | undefined {
  const all = [...(header ?? '').matchAll(PARAMETER)].filter(
    ([, key]) => key?.toLowerCase() === name,
  );
  const starred = all.filter(([, , number, star]) => number ?? star);
  const pieces =
    starred.length > 0 ? starred.sort((a, b) => Number(a[2]) - Number(b[2])) : all.slice(0, 1);
  const value = pieces
    .map(([, , , , quoted, bare]) => quoted?.replace(/\\(["\\])/g, '$1') ?? bare?.trim())
    .join('');
  if (!pieces.some(([, , , star]) => star)) return value || undefined;
  const [, charset = '', encoded = value] = /^([\w-]*)'[\w-]*'(.*)$/s.exec(value) ?? [];
  const bytes = Buffer.from(
    encoded.replace(/%([\da-f]{2})/gi, (_all, code: string) =>
      String.fromCharCode(parseInt(code, 16)),
    ),
    'latin1',
  );
  const text = isCodePage(charset) ? decodeAs(bytes, charset) : decodeUtf8OrLegacy(bytes);
  return Buffer.from(text).toString('latin1');
}

/** A header's value or parameter as people read it. */
export function readable(
  value: string | undefined,
  headers: Headers,
  source: EncodingSource,
): string {
  if (!value || !/=\?|[\x80-\xff]/.test(value)) return value ?? '';
  const charset = parameterOf(headers.get('content-type'), 'charset');
  const { text } = decodeHeader(Buffer.from(value, 'latin1'), charset, source);
  return withPunctuation(decodeWords(text));
}
