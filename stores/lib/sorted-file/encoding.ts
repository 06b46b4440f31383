import { readInto } from '../../../src/fs/small-file.js';
import { MetamineError } from '../../../src/model/errors.js';
import { wideEncodingOf } from '../../../src/text/decode.js';
import { toBytes } from './layout.js';
import type { Bytes } from './layout.js';

const DECLARED = /^<\?xml\s[^>]*?encoding\s*=\s*["']([\w.-]+)/;

function* buffersOf(fd: number): Generator<Buffer> {
  for (let offset = 0; ;) {
    const bytes = readInto(fd, Buffer.allocUnsafe(65_536), offset);
    if (bytes.length === 0) return;
    offset += bytes.length;
    yield bytes;
  }
}

/** A file's content as UTF-8. `recoded` says that a mark or a declaration named another encoding. */
export async function utf8Of(fd: number): Promise<{ chunks: Iterable<Bytes>; recoded: boolean }> {
  const start = readInto(fd, Buffer.allocUnsafe(256), 0);
  const encoding = wideEncodingOf(start) ?? DECLARED.exec(start.toString('latin1'))?.[1] ?? 'utf-8';
  const decoder = /^utf-?8$/i.test(encoding) ? undefined : await decoderOf(encoding);
  // A decoder replaces what it cannot read, which writing the file back would then lose.
  function checked(text = ''): Bytes {
    if (!text.includes('\ufffd') || /^utf/i.test(encoding)) return toBytes(text);
    throw new MetamineError('BAD_INPUT', `line 1: the text is not in the encoding ${encoding}`);
  }
  function* chunks(): Generator<Bytes> {
    for (const bytes of buffersOf(fd)) {
      yield decoder ? checked(decoder.write(bytes)) : bytes.toString('latin1');
    }
    yield checked(decoder?.end());
  }
  return { chunks: chunks(), recoded: decoder !== undefined };
}

interface Decoder {
  write(bytes: Buffer): string;
  end(): string | undefined;
}

async function decoderOf(encoding: string): Promise<Decoder> {
  const { default: iconv } = await import('iconv-lite');
  const unknown = `line 1: the encoding ${encoding} is unknown`;
  if (!iconv.encodingExists(encoding)) throw new MetamineError('BAD_INPUT', unknown);
  return iconv.getDecoder(encoding);
}
