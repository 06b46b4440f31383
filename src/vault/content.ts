/** Bytes on their way into and out of stored files, in constant memory and under a checksum. */
import { createHash } from 'node:crypto';
import { constants } from 'node:fs';
import { open } from 'node:fs/promises';
import type { FileHandle } from 'node:fs/promises';
import { pipeline, Readable } from 'node:stream';
import { createGunzip, createGzip } from 'node:zlib';
import { osPath } from '../fs/paths.js';
import { codeOf, isMissing, messageOf } from '../model/errors.js';
import { decodeText } from '../text/decode.js';
import { attempt, Damage, explained } from './failure.js';
import { isObject } from './meta.js';

export type Chunks = AsyncIterable<Uint8Array>;
/** Bytes in memory, or a stream of bytes or text. */
export type Content = Uint8Array | AsyncIterable<Uint8Array | string>;

const CHUNK = 256 * 1024;
const { O_NOFOLLOW, O_NONBLOCK, O_RDONLY } = constants;

/** Node does not export the class. */
const isFileHandle = (content: unknown): content is FileHandle =>
  isObject(content) &&
  typeof content.fd === 'number' &&
  typeof content.createReadStream === 'function';

/**
 * Lends a caller's content to `work`. A stream is closed afterwards, read or not.
 * A file handle is read from its position on, and stays open.
 */
export async function withChunks<T>(
  content: Content | FileHandle | string,
  work: (chunks: Chunks) => Promise<T>,
): Promise<T> {
  // Unheard, an error before the first read would end the process. Reading throws it again.
  if (content instanceof Readable) content.on('error', () => undefined);
  async function* chunks(): Chunks {
    if (isFileHandle(content)) return yield* chunksOf(content);
    const parts =
      typeof content === 'string' || content instanceof Uint8Array ? [content] : content;
    for await (const part of parts) yield typeof part === 'string' ? Buffer.from(part) : part;
  }
  try {
    return await work(chunks());
  } finally {
    if (content instanceof Readable) content.destroy();
  }
}

export async function* chunksOf(handle: FileHandle): AsyncGenerator<Buffer, void> {
  for (;;) {
    const { buffer, bytesRead } = await handle.read(Buffer.allocUnsafe(CHUNK), 0, CHUNK, null);
    if (bytesRead === 0) return;
    // A short chunk is copied, so that whoever keeps it does not keep the whole buffer.
    yield bytesRead === CHUNK ? buffer : Buffer.from(buffer.subarray(0, bytesRead));
  }
}

/** An error in either stream surfaces when the result is read. */
function through(chunks: Chunks, transform: NodeJS.ReadWriteStream): Chunks {
  return pipeline(
    Readable.from(chunks, { objectMode: false }),
    transform,
    () => undefined,
  ) as Chunks;
}

/** Creates a file and syncs it. Gives the size and checksum of the content before compression. */
export async function writeContent(
  path: string,
  chunks: Chunks,
  { mode, gzip = false }: { mode: number; gzip?: boolean },
): Promise<{ size: number; sha256: string }> {
  const hash = createHash('sha256');
  let size = 0;
  async function* measured(): Chunks {
    for await (const chunk of chunks) {
      hash.update(chunk);
      size += chunk.length;
      yield chunk;
    }
  }
  await createFile(path, mode, async (handle) => {
    for await (const chunk of gzip ? through(measured(), createGzip()) : measured()) {
      await handle.writeFile(chunk);
    }
  });
  return { size, sha256: hash.digest('hex') };
}

export function writeJson(path: string, value: unknown, mode: number): Promise<void> {
  return createFile(path, mode, (handle) =>
    handle.writeFile(`${JSON.stringify(value, null, 2)}\n`),
  );
}

async function createFile(
  path: string,
  mode: number,
  fill: (handle: FileHandle) => Promise<void>,
): Promise<void> {
  const handle = await open(osPath(path), 'wx', mode);
  try {
    await fill(handle);
    if (((await handle.stat()).mode & 0o777) !== mode) await handle.chmod(mode);
    await handle.sync();
  } finally {
    await handle.close();
  }
}

/** Opens a stored file, if it is there. A link or a FIFO in its place is damage. */
export async function openStored(path: string): Promise<FileHandle | undefined> {
  let handle: FileHandle;
  try {
    handle = await open(osPath(path), O_RDONLY | O_NOFOLLOW | O_NONBLOCK);
  } catch (error) {
    if (isMissing(error)) return undefined;
    if (codeOf(error) === 'ELOOP')
      throw new Damage(path, 'damaged', 'a symbolic link is in its place');
    throw explained(`read ${path}`, error);
  }
  if ((await handle.stat()).isFile()) return handle;
  await handle.close();
  throw new Damage(path, 'damaged', 'it is not a regular file');
}

/** Reads an open stored file and closes it. Throws at the end if the checksum differs. */
export async function* readChecked(
  handle: FileHandle,
  path: string,
  { sha256, gzip }: { sha256?: string; gzip?: boolean },
): AsyncGenerator<Uint8Array, void> {
  const hash = createHash('sha256');
  try {
    for await (const chunk of gzip ? through(chunksOf(handle), createGunzip()) : chunksOf(handle)) {
      hash.update(chunk);
      yield chunk;
    }
  } catch (error) {
    if (codeOf(error)?.startsWith('Z_'))
      throw new Damage(path, 'damaged', `gzip: ${messageOf(error)}`);
    throw explained(`read ${path}`, error);
  } finally {
    await handle.close();
  }
  if (sha256 !== undefined && hash.digest('hex') !== sha256) {
    throw new Damage(path, 'damaged', 'its checksum differs');
  }
}

export async function readJson(path: string): Promise<Record<string, unknown> | undefined> {
  const handle = await openStored(path);
  if (!handle) return undefined;
  const bytes = await attempt(`read ${path}`, () => handle.readFile()).finally(() =>
    handle.close(),
  );
  let value: unknown;
  try {
    value = JSON.parse(decodeText(bytes));
  } catch (error) {
    throw new Damage(path, 'damaged', `it is not JSON: ${messageOf(error)}`);
  }
  if (!isObject(value)) throw new Damage(path, 'damaged', 'it is not a JSON object');
  return value;
}
