import type { TextSink } from '../../src/model/document-text.js';
import type { MinedFile, MinerContext } from '../../src/model/miner.js';
import { looksLikeText } from '../../src/text/looks-like-text.js';
import { refuse } from '../lib/binary/bytes.js';
import { chunksOf } from '../lib/binary/chunks.js';
import { declaredCharset, htmlTextWriter } from '../lib/html-text.js';
import { writeDecoded } from '../lib/text-stream.js';

export async function writePageText(
  file: MinedFile,
  sink: TextSink,
  { encoding }: MinerContext,
): Promise<void> {
  const hasTags = /<(?:html|head|body|svg)[\s>]/i.test(file.head.toString('latin1', 0, 2048));
  if (!hasTags && !looksLikeText(file.head)) refuse('not a text file, as this format must be');
  const declared = declaredCharset(file.head);
  await writeDecoded(chunksOf(file), { encoding, declared }, sink, htmlTextWriter(sink));
}
