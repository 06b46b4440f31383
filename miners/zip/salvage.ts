/** Finds the members of a zip archive without its directory, as in a download that was cut short. */
import type { MinedFile } from '../../src/model/miner.js';
import { chunksOf } from '../lib/binary/chunks.js';
import { discard, StreamCursor } from '../lib/binary/stream-cursor.js';
import type { Entry } from './directory.js';

export const LOCAL_HEADER = Buffer.from('PK\x03\x04');
export const HEADER_SIZE = 30;
const SIZE_FOLLOWS = 8;

/** The version needed and the method are small numbers. */
const isHeader = (following: string): boolean =>
  following.length >= HEADER_SIZE && following < '\x64' && following[5] === '\0';

export async function salvageEntries(file: MinedFile, most: number): Promise<Entry[]> {
  const cursor = new StreamCursor(chunksOf(file));
  const entries: Entry[] = [];
  while (entries.length < most) {
    await discard(cursor.until(LOCAL_HEADER, isHeader));
    const offset = cursor.position;
    const header = cursor.pass((await cursor.peek(HEADER_SIZE)).length);
    if (header.length < HEADER_SIZE) break;
    const name = Buffer.from(await cursor.peek(header.readUInt16LE(26)));
    const stated = header.readUInt32LE(18);
    // Without a size, a member reaches to the next one.
    const hasSize = !(header.readUInt16LE(6) & SIZE_FOLLOWS) && stated !== 0xffffffff;
    entries.push({ name, offset, packedSize: hasSize ? stated : Infinity });
    const end = cursor.position + name.length + header.readUInt16LE(28) + (hasSize ? stated : 0);
    await discard(cursor.upTo(end));
  }
  return entries;
}
