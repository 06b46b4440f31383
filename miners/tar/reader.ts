/** The members of a tar archive. Unlike tar-stream, this goes on after a damaged header, as tar does. */
import type { StreamReader } from '../../src/model/text-format.js';
import { refuse } from '../lib/binary/bytes.js';
import { discard, StreamCursor } from '../lib/binary/stream-cursor.js';
import { decodeName, isMacResource } from '../lib/member-names.js';
import { BLOCK, isTarHeader, numberIn } from './header.js';

/** What GNU's long names and pax records say of the next member. */
interface Extended {
  name?: Buffer;
  size?: number;
}

const LONGEST_EXTENSION = 2 ** 20;
const ZEROS = Buffer.alloc(BLOCK);
/** A plain file has three type codes, and a sparse one a fourth. */
const FILE_TYPES = ['0', '\0', '7', 'S'];
/** Links, devices and folders. Their size field counts for nothing. */
const WITHOUT_DATA = /[1-6]/;

const untilZero = (field: Buffer): Buffer =>
  field.subarray(0, field.includes(0) ? field.indexOf(0) : field.length);

function nameIn(header: Buffer): Buffer {
  const name = untilZero(header.subarray(0, 100));
  const hasPrefix = header.toString('latin1', 257, 263) === 'ustar\0' && header[345] !== 0;
  return hasPrefix
    ? Buffer.concat([untilZero(header.subarray(345, 500)), Buffer.from('/'), name])
    : name;
}

/** Each record is `LENGTH KEY=VALUE\n`. */
function paxRecords(data: Buffer): Extended {
  const text = data.toString('latin1');
  const records = new Map<string, string>();
  for (let at = 0, length; (length = parseInt(text.slice(at, at + 12), 10)) > 0; at += length) {
    const [, key = '', value = ''] =
      /^\d+ ([^=]*)=(.*)\n$/s.exec(text.slice(at, at + length)) ?? [];
    records.set(key, value);
  }
  const name = records.get('GNU.sparse.name') ?? records.get('path');
  const size = Number(records.get('size'));
  return { ...(name && { name: Buffer.from(name, 'latin1') }), ...(size >= 0 && { size }) };
}

async function* contentOf(cursor: StreamCursor, end: number): AsyncGenerator<Buffer> {
  yield* cursor.upTo(end);
  if (cursor.position < end) refuse('the archive ends inside it');
}

export const readStream: StreamReader = async (file, sink, context) => {
  const cursor = new StreamCursor(file.chunks);
  let next: Extended = {};
  let isLost = false;
  while ((await cursor.peek(BLOCK)).length > 0) {
    const header = cursor.pass(BLOCK);
    if (cursor.position % 2 ** 20 === 0) await sink.drain();
    if (header.equals(ZEROS.subarray(0, header.length))) continue;
    if (!isTarHeader(header)) {
      if (!isLost)
        sink.problem(`the tar header at byte ${cursor.position - header.length} is damaged`);
      [isLost, next] = [true, {}];
      continue;
    }
    isLost = false;
    const type = header.toString('latin1', 156, 157);
    const isExtension = /[LKxXg]/.test(type);
    const stated = (isExtension ? undefined : next.size) ?? numberIn(header.subarray(124, 136));
    const size = WITHOUT_DATA.test(type) ? 0 : stated;
    const start = cursor.position;
    if (isExtension) {
      const data = await cursor.peek(Math.min(size, LONGEST_EXTENSION));
      if (type === 'L') next.name = untilZero(data);
      else if (/x/i.test(type)) next = { ...next, ...paxRecords(data) };
    } else {
      const name = decodeName(next.name ?? nameIn(header), context).replace(/^\.\//, '');
      const content =
        FILE_TYPES.includes(type) && size > 0 ? contentOf(cursor, start + size) : undefined;
      if (name && !isMacResource(name)) await sink.member(name, content);
      next = {};
    }
    await discard(cursor.upTo(start + Math.ceil(size / BLOCK) * BLOCK));
    if (cursor.position < start + size) refuse('the archive is cut short');
  }
};
