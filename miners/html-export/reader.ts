import type { StreamReader } from '../../src/model/text-format.js';
import { declaredCharset, htmlTextWriter } from '../lib/html-text.js';
import { writeDecoded } from '../lib/text-stream.js';

export const readStream: StreamReader = ({ chunks, head }, sink, { encoding }) =>
  writeDecoded(chunks, { encoding, declared: declaredCharset(head) }, sink, htmlTextWriter(sink));
