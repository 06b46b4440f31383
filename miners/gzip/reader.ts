import { createGunzip } from 'node:zlib';
import type { FileStream, StreamReader, TextContext } from '../../src/model/text-format.js';
import { HEAD_SIZE, peek } from '../lib/binary/chunks.js';
import { inflate } from '../lib/binary/inflate.js';
import { decodeName } from '../lib/member-names.js';
import { isTarHeader } from '../tar/header.js';
import { readStream as readTar } from '../tar/reader.js';

const [HAS_EXTRA, HAS_NAME] = [4, 8];

/** The name that gzip stored, which a rename does not change; else the file's own, less its `.gz`. */
function memberName({ head, name }: FileStream, context: TextContext): string {
  const flags = head[3] ?? 0;
  const start = flags & HAS_EXTRA && head.length > 12 ? 12 + head.readUInt16LE(10) : 10;
  const end = flags & HAS_NAME ? head.indexOf(0, start) : start;
  if (end > start) return decodeName(head.subarray(start, end), context);
  return name.replace(/\.gz$/i, '').replace(/\.svgz$/i, '.svg');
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
