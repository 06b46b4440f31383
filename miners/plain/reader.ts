import type { TextSink } from '../../src/model/document-text.js';
import type { FileStream, TextContext } from '../../src/model/text-format.js';
import { decodeStream } from '../../src/text/decode-stream.js';

export async function readStream(
  file: FileStream,
  sink: TextSink,
  context: TextContext,
): Promise<void> {
  for await (const text of decodeStream(file.chunks, context)) {
    sink.write(text);
    await sink.drain();
  }
}
