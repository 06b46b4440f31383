/** JSON as it is written, but for its escapes, which would hide the words that they touch. */
import type { StreamReader } from '../../src/model/text-format.js';
import { inPieces, withoutBase64, writeDecoded } from '../lib/text-stream.js';

const ESCAPE = /\\(?:u([\da-fA-F]{4})|([bfnrt])|(["/\\]))/g;

const unescaped = (json: string): string =>
  json.replace(ESCAPE, (_all, code?: string, control?: string, sign?: string) =>
    code ? String.fromCharCode(parseInt(code, 16)) : (sign ?? (control === 'n' ? '\n' : ' ')),
  );

export const readStream: StreamReader = (file, sink, context) => {
  const writer = inPieces(
    (text) => text.lastIndexOf(',') + 1,
    (piece) => sink.write(withoutBase64(unescaped(piece))),
  );
  return writeDecoded(file.chunks, context, sink, writer);
};
