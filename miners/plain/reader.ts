import type { StreamReader } from '../../src/model/text-format.js';
import { pourText } from '../lib/text-stream.js';

export const readStream: StreamReader = (file, sink, context) =>
  pourText(file.chunks, context, sink);
