import type { StreamReader } from '../../src/model/text-format.js';
import { StreamCursor } from '../lib/binary/stream-cursor.js';
import { writeBody } from '../mail/mime-body.js';
import { asMailBytes, headersOf } from '../mail/text.js';

/** The headers of a saved page only repeat its title, and name the browser. */
export const readStream: StreamReader = async (file, sink, { encoding }) => {
  const cursor = new StreamCursor(asMailBytes(file.head, file.chunks));
  await writeBody(await headersOf(cursor), cursor, { sink, encoding });
};
