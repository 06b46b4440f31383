import { DEFAULT_LIMITS } from '../../src/model/limits.js';
import type { StreamReader } from '../../src/model/text-format.js';
import { draining, readPart, TextFlow } from '../lib/text-flow.js';
import { streamXml } from '../lib/xml/stream.js';
import { markupListener } from '../office/text/ooxml-markup.js';

export const readStream: StreamReader = async (file, sink) => {
  const flow = new TextFlow(sink);
  const chunks = draining(file.chunks, sink);
  const listener = markupListener(flow, false);
  await readPart(sink, 'the document', () => streamXml(chunks, DEFAULT_LIMITS.depth, listener));
  flow.end();
};
