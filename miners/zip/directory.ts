/** The list of a zip archive's members, through yauzl. */
import yauzl from 'yauzl';
import type { MinedFile } from '../../src/model/miner.js';

export interface Entry {
  /** Bytes where the archive names no encoding. */
  name: string | Buffer;
  /** Of its local header. */
  offset: number;
  packedSize: number;
  crc?: number;
}

export const NAME_IS_UTF8 = 0x800;
const UNICODE_NAME = 0x7075;

class FileReader extends yauzl.RandomAccessReader {
  readonly #file: MinedFile;

  constructor(file: MinedFile) {
    super();
    this.#file = file;
  }

  override read(
    into: Buffer,
    at: number,
    length: number,
    position: number,
    done: (error: Error | null, count?: number) => void,
  ): void {
    Promise.resolve()
      .then(() => this.#file.read(position, length).copy(into, at))
      .then((count) => done(null, count))
      .catch(done);
  }
}

function entryOf(entry: yauzl.Entry): Entry {
  const { generalPurposeBitFlag: flags, fileNameRaw: name, extraFields } = entry;
  const isUnicode = flags & NAME_IS_UTF8 || extraFields.some(({ id }) => id === UNICODE_NAME);
  return {
    name: isUnicode ? yauzl.getFileNameLowLevel(flags, name, extraFields, false) : name,
    offset: entry.relativeOffsetOfLocalHeader,
    packedSize: entry.compressedSize,
    crc: entry.crc32,
  };
}

/** Up to `most` entries. Rejects if the directory is missing or damaged. */
export async function readDirectory(file: MinedFile, most: number): Promise<Entry[]> {
  const options = { decodeStrings: false, validateEntrySizes: false };
  const zip = await yauzl.fromRandomAccessReaderPromise(new FileReader(file), file.size, options);
  const entries: Entry[] = [];
  for await (const entry of zip.eachEntry()) if (entries.push(entryOf(entry)) >= most) break;
  return entries;
}
