import { fromQuotedPrintable } from '../lib/quoted-printable.js';

interface Encoding {
  /** How much of the text can be decoded without knowing what follows. */
  whole(text: string): number;
  clean?(text: string): string;
  decode(text: string): Buffer;
}

const ENCODINGS: Readonly<Record<string, Encoding>> = {
  base64: {
    clean: (text) => text.replace(/[^A-Za-z\d+/=]+/g, ''),
    whole: (text) => text.length - (text.length % 4),
    // Some mailers pad each line, and Node stops at the first padding.
    decode: (text) => Buffer.concat(text.split(/=+/).map((run) => Buffer.from(run, 'base64'))),
  },
  'quoted-printable': {
    whole: (text) => text.length - (/=[^=\n]*$/.exec(text.slice(-8))?.[0].length ?? 0),
    decode: fromQuotedPrintable,
  },
};

/** Undoes a part's Content-Transfer-Encoding. */
export async function* decodeTransfer(
  chunks: AsyncIterable<Buffer>,
  header = '',
): AsyncGenerator<Buffer> {
  const name = /base64|quoted-printable/.exec(header.toLowerCase())?.[0];
  const encoding = name && ENCODINGS[name];
  if (!encoding) {
    yield* chunks;
    return;
  }
  let rest = '';
  for await (const chunk of chunks) {
    const written = chunk.toString('latin1');
    const text = rest + (encoding.clean?.(written) ?? written);
    const length = encoding.whole(text);
    rest = text.slice(length);
    yield encoding.decode(text.slice(0, length));
  }
  if (rest) yield encoding.decode(rest);
}
