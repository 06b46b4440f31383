import { inPieces, lastLineEnd } from '../lib/text-stream.js';
import type { PieceWriter } from '../lib/text-stream.js';

const WORD = /[\p{L}\p{N}]+/gu;
const MOST_REMEMBERED = 2 ** 20;

/**
 * A mail often has its text twice, plain and as HTML, and either may be a stub. The first is written
 * whole; of the others, the lines that have a word which it lacks.
 */
export class Alternatives {
  #first = '';
  #words: Set<string> | undefined;

  /** For the text of the next alternative. */
  writerTo(out: PieceWriter): PieceWriter {
    if (!this.#first.trim()) {
      return {
        write: (text) => {
          if (this.#first.length < MOST_REMEMBERED) this.#first += text;
          out.write(text);
        },
      };
    }
    const words = (this.#words ??= new Set(this.#first.match(WORD)));
    return inPieces(lastLineEnd, (piece) => {
      for (const line of piece.split('\n'))
        if (line.match(WORD)?.some((word) => !words.has(word))) out.write(`${line}\n`);
    });
  }
}
