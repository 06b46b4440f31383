/** What the readers of documents' text share. */
import type { TextSink } from '../../src/model/document-text.js';
import { MetamineError } from '../../src/model/errors.js';

/** Characters that may wait for the end of a paragraph. */
const MOST_WAITING = 2 ** 20;

/**
 * Documents store a note, a comment or a text box at its anchor, which may be inside a word.
 * This holds such text back until the paragraph around it has ended.
 */
export class TextFlow {
  /** How many characters it has been given. */
  length = 0;
  readonly #sink: Pick<TextSink, 'write'>;
  /** The notes that are still open, the innermost last. */
  readonly #open: string[] = [];
  #finished = '';

  constructor(sink: Pick<TextSink, 'write'>) {
    this.#sink = sink;
  }

  write(text: string): void {
    this.length += text.length;
    const note = this.#open.pop();
    if (note === undefined) this.#sink.write(text);
    else if (note.length < MOST_WAITING) this.#open.push(note + text);
    else {
      this.#open.push(text);
      this.#sink.write(note);
    }
  }

  endParagraph(): void {
    this.write('\n');
    if (this.#open.length === 0) this.#writeNotes();
  }

  startNote(): void {
    this.#open.push('');
  }

  endNote(): void {
    const note = this.#open.pop();
    if (note) this.#finished += note.endsWith('\n') ? note : `${note}\n`;
    if (this.#finished.length > MOST_WAITING) this.#writeNotes();
  }

  /** Writes all that waits, also where the document ends too early. */
  end(): void {
    while (this.#open.length > 0) this.endNote();
    if (this.length > 0) this.endParagraph();
  }

  #writeNotes(): void {
    if (this.#finished) this.#sink.write(this.#finished);
    this.#finished = '';
  }
}

/** Tells of damage in the part called `name`, which costs only that part's text. Other errors pass. */
export function tellDamage(sink: TextSink, name: string, error: unknown): void {
  if (error instanceof RangeError) sink.problem(`${name}: damaged: a value is cut short`);
  else if (error instanceof MetamineError && error.code === 'BAD_INPUT')
    sink.problem(`${name}: ${error.message}`);
  else throw error;
}

export async function readPart(
  sink: TextSink,
  name: string,
  read: () => void | Promise<void>,
): Promise<void> {
  try {
    await read();
  } catch (error) {
    tellDamage(sink, name, error);
  }
}

/** Gives each chunk once the text of the one before is stored. */
export async function* draining(
  chunks: AsyncIterable<Buffer>,
  sink: TextSink,
): AsyncGenerator<Buffer> {
  for await (const chunk of chunks) {
    yield chunk;
    await sink.drain();
  }
}
