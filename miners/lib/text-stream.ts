/** How the readers of text files go through them. */
import type { TextSink } from '../../src/model/document-text.js';
import { decodeStream } from '../../src/text/decode-stream.js';
import type { StreamEncoding } from '../../src/text/decode-stream.js';

/** Takes a text in pieces. */
export interface PieceWriter {
  write(text: string): void;
  end?(): void;
}

/** Decodes `chunks` for `writer`, at the pace at which `sink` stores what comes of it. */
export async function writeDecoded(
  chunks: AsyncIterable<Buffer>,
  { encoding, declared }: StreamEncoding,
  sink: TextSink,
  writer: PieceWriter = { write: (text) => sink.write(text) },
): Promise<void> {
  const problem = (message: string): void => sink.problem(message);
  try {
    for await (const text of decodeStream(chunks, { encoding, declared, problem })) {
      writer.write(text);
      await sink.drain();
    }
  } finally {
    writer.end?.();
  }
}

const LONGEST_PIECE = 2 ** 20;

/**
 * Gives `take` pieces that end where `lastEnd` says, with `\n` for each line end. It answers with
 * the length of the longest such piece in a text, or 0.
 */
export function inPieces(
  lastEnd: (text: string) => number,
  take: (piece: string) => void,
): Required<PieceWriter> {
  let rest = '';
  const give = (length: number): void => {
    const piece = rest.slice(0, length);
    rest = rest.slice(length);
    if (piece) take(piece);
  };
  return {
    write(text) {
      // A `\r` at the end may be half of a line end.
      rest = (rest + text).replace(/\r{1,3}\n|\r(?!\r{0,3}$)/g, '\n');
      give(
        lastEnd(rest) ||
          (rest.length > LONGEST_PIECE ? rest.lastIndexOf(' ') + 1 || rest.length : 0),
      );
    },
    end: () => give(rest.length),
  };
}

export const lastLineEnd = (text: string): number => text.lastIndexOf('\n') + 1;

export const lastParagraphEnd = (text: string): number => text.lastIndexOf('\n\n') + 1;

const BASE64 = /(?<![A-Za-z\d+/])[A-Za-z\d+/]{60,}={0,2}(?:\s*[A-Za-z\d+/]{60,}={0,2})*/g;

/** Data formats hold pictures as Base64. A checksum is shorter, and stays. */
export const withoutBase64 = (text: string): string =>
  text.length > 256 ? text.replace(BASE64, (run) => (run.length > 256 ? ' ' : run)) : text;
