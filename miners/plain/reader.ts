import type { StreamReader } from '../../src/model/text-format.js';
import { writeDecoded } from '../lib/text-stream.js';

export const readStream: StreamReader = (file, sink, context) =>
  writeDecoded(file.chunks, context, sink);
