import { constants, createGunzip, gunzipSync } from 'node:zlib';
import type { FileStream, StreamReader, TextContext } from '../../src/model/text-format.js';
import { HEAD_SIZE, peek } from '../lib/binary/chunks.js';
import { inflate } from '../lib/binary/inflate.js';
import { decodeName } from '../lib/member-names.js';
import { isTarHeader } from '../tar/header.js';
import { readStream as readTar } from '../tar/reader.js';

const [HAS_EXTRA, HAS_NAME] = [4, 8];

/** Enough to unpack the header of a tar archive from. */
const PACKED_START = 2048;

/** Empty if gzip stored none, as when it packs a pipe. */
function storedName(head: Buffer): Buffer {
  const flags = head[3] ?? 0;
  const start = flags & HAS_EXTRA && head.length > 12 ? 12 + head.readUInt16LE(10) : 10;
  return head.subarray(start, flags & HAS_NAME ? Math.max(start, head.indexOf(0, start)) : start);
}

/** The name that gzip stored; else the file's own, less its `.gz`. */
function memberName({ head, name }: FileStream, context: TextContext): string {
  const stored = storedName(head);
  if (stored.length > 0) return decodeName(stored, context);
  return name.replace(/\.gz$/i, '').replace(/\.svgz$/i, '.svg');
}

export function usedName({ head, name }: Pick<FileStream, 'head' | 'name'>): string {
  if (storedName(head).length > 0) return '';
  try {
    const options = { finishFlush: constants.Z_SYNC_FLUSH };
    return isTarHeader(gunzipSync(head.subarray(0, PACKED_START), options)) ? '' : name;
  } catch {
    // Reading meets the same damage, and reports it.
    return name;
  }
}

async function* counted(
  chunks: AsyncIterable<Buffer>,
  context: TextContext,
): AsyncGenerator<Buffer> {
  for await (const chunk of chunks) {
    context.countUnpacked(chunk.length);
    yield chunk;
  }
}

/** A tar archive inside is no member of its own: people think of a .tgz as one archive. */
export const readStream: StreamReader = async (file, sink, context) => {
  const unpacked = inflate(file.chunks, createGunzip({ chunkSize: HEAD_SIZE }));
  try {
    const { head, chunks } = await peek(unpacked);
    if (isTarHeader(head))
      await readTar({ ...file, head, chunks: counted(chunks, context) }, sink, context);
    else await sink.member(memberName(file, context), chunks);
  } finally {
    await unpacked.return(undefined);
  }
};
