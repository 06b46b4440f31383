import { isUtf8 } from 'node:buffer';
import { crc32 } from 'node:zlib';
import type { TextSink } from '../../src/model/document-text.js';
import { isSystemError } from '../../src/model/errors.js';
import type { MinedFile } from '../../src/model/miner.js';
import type { FileReader, TextContext } from '../../src/model/text-format.js';
import { decodeAs } from '../../src/text/code-pages.js';
import { guessCodePage } from '../../src/text/guess-code-page.js';
import { partOf, refuse } from '../lib/binary/bytes.js';
import { chunksOf, HEAD_SIZE } from '../lib/binary/chunks.js';
import { inflateMember } from '../lib/binary/inflate.js';
import { isMacResource } from '../lib/member-names.js';
import { readDirectory } from './directory.js';
import type { Entry } from './directory.js';
import { HEADER_SIZE, LOCAL_HEADER, salvageEntries } from './salvage.js';

const [STORED, DEFLATED] = [0, 8];
const ENCRYPTED = 1;
/** Up to this size, a member is unpacked in one step. */
const SMALL_MEMBER = 16 * HEAD_SIZE;

async function entriesOf(file: MinedFile, sink: TextSink, most: number): Promise<Entry[]> {
  try {
    return await readDirectory(file, most);
  } catch (error) {
    if (isSystemError(error)) throw error;
    const entries = await salvageEntries(file, most);
    if (entries.length === 0) refuse('not a zip archive, or damaged from its start');
    sink.problem('the zip directory is missing or damaged, so members may be missing');
    return entries;
  }
}

/** Names that are not UTF-8 are in the DOS code page of the system that wrote them. Together they tell it. */
function nameDecoder(entries: Entry[], { encoding }: TextContext): (entry: Entry) => string {
  const legacy = entries.flatMap(({ name }) =>
    typeof name === 'string' || isUtf8(name) ? [] : name.toString('latin1'),
  );
  const sample = Buffer.from(legacy.slice(0, 500).join('\n'), 'latin1');
  const codePage = (legacy.length > 0 && guessCodePage(sample, encoding, 'cp850')) || 'cp850';
  return ({ name }) =>
    (typeof name === 'string' || isUtf8(name)
      ? name.toString()
      : decodeAs(name, codePage)
    ).replaceAll('\\', '/');
}

/** A member ends at `limit`, where the next starts. Only a zip bomb lets them share their bytes. */
async function* contentOf(file: MinedFile, entry: Entry, limit: number): AsyncGenerator<Buffer> {
  const header = file.read(Math.min(entry.offset, file.size), HEADER_SIZE);
  if (header.length < HEADER_SIZE || header.indexOf(LOCAL_HEADER) !== 0)
    refuse('it is not where the zip directory says');
  if (header.readUInt16LE(6) & ENCRYPTED) refuse('it is password-protected');
  const method = header.readUInt16LE(8);
  if (method !== STORED && method !== DEFLATED)
    refuse(`its compression method (${method}) is not supported`);
  const start = entry.offset + HEADER_SIZE + header.readUInt16LE(26) + header.readUInt16LE(28);
  const end = Math.min(start + entry.packedSize, limit);
  if (end < start) refuse('it overlaps another member');
  const packed = partOf(file, start, end - start);
  const chunks = method === STORED ? chunksOf(packed) : inflateMember(packed, SMALL_MEMBER);
  let crc = 0;
  for await (const chunk of chunks) {
    crc = crc32(chunk, crc);
    yield chunk;
  }
  if (crc !== (entry.crc ?? crc)) refuse('it is damaged: its checksum is wrong');
}

export const readFile: FileReader = async (file, sink, context) => {
  const entries = await entriesOf(file, sink, context.limits.members + 1);
  entries.sort((a, b) => a.offset - b.offset);
  const nameOf = nameDecoder(entries, context);
  for (const [index, entry] of entries.entries()) {
    const name = nameOf(entry);
    if (isMacResource(name)) continue;
    const limit = Math.min(entries[index + 1]?.offset ?? Infinity, file.size);
    const hasContent = entry.packedSize > 0 && !name.endsWith('/');
    await sink.member(name, hasContent ? contentOf(file, entry, limit) : undefined);
  }
  if (entries.length > context.limits.members)
    sink.problem(`only the first ${context.limits.members} members are read (text.limits.members)`);
};
