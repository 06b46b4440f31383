/**
 * Microsoft's compound file [MS-CFB]: a small file system, on which .doc, .xls, .ppt and .msg are
 * built. The libraries for it take the whole file into memory; this reads the sectors asked for.
 */
import { exactly, refuse } from '../binary/bytes.js';
import type { Bytes } from '../binary/bytes.js';

export interface Entry {
  name: string;
  isFolder: boolean;
  size: number;
  firstSector: number;
  /** The entries of a folder form a tree. These are the numbers of its root, and of the siblings. */
  child: number;
  left: number;
  right: number;
}

/** A folder's entries by name, in lower case: the format ignores letter case. */
export type Folder = ReadonlyMap<string, Entry>;

const SIGNATURE = Buffer.from('d0cf11e0a1b11ae1', 'hex');
const ENTRY_SIZE = 128;
const MINI_SECTOR_SIZE = 64;
const SMALLEST_FULL_STREAM = 4096;
/** The header lists this many sectors of the allocation table; a chain of sectors lists the rest. */
const LISTED_IN_HEADER = 109;
const NO_ENTRY = 0xffffffff;
const MOST_ENTRIES = 20_000;
const STREAM = 2;
const LONGEST_READ = 2 ** 16;

export const isCompoundFile = (head: Buffer): boolean => SIGNATURE.equals(head.subarray(0, 8));

const uint32 = (bytes: Bytes, at: number): number =>
  exactly(bytes, at, 4, 'the file').readUInt32LE(0);

/** Where sectors lie, and which follows each. */
interface Area {
  bytes: Bytes;
  sectorSize: number;
  /** Where sector 0 starts. */
  start: number;
  next: (sector: number) => number;
}

/** A chain of sectors as one run of bytes. It is followed only as far as it is read. */
function chainIn({ bytes, sectorSize, start, next }: Area, first: number, size: number): Bytes {
  const sectors: number[] = [];
  const seen = new Set<number>();
  function offsetOf(index: number): number {
    while (sectors.length <= index) {
      const last = sectors.at(-1);
      const sector = last === undefined ? first : next(last);
      if (start + sector * sectorSize >= bytes.size || seen.has(sector))
        refuse('truncated or damaged: a chain of sectors is broken');
      sectors.push(sector);
      seen.add(sector);
    }
    return start + (sectors[index] ?? 0) * sectorSize;
  }
  function read(from: number, length: number): Buffer {
    const parts = [];
    for (let at = from, end = Math.min(from + length, size); at < end;) {
      const within = at % sectorSize;
      let index = (at - within) / sectorSize;
      const offset = offsetOf(index) + within;
      const most = Math.min(end - at, LONGEST_READ);
      let count = sectorSize - within;
      // Sectors mostly follow each other, and are then read together.
      while (count < most && offsetOf(++index) === offset + count) count += sectorSize;
      count = Math.min(count, end - at);
      parts.push(exactly(bytes, offset, count, 'the file'));
      at += count;
    }
    return Buffer.concat(parts);
  }
  return { size, read };
}

/** The file's own sectors. The table of successors is itself spread over sectors. */
function fullSectorsOf(file: Bytes, header: Buffer): Area {
  const shift = header.readUInt16LE(30);
  if (shift !== 9 && shift !== 12) refuse('damaged: its sector size is impossible');
  const sectorSize = 2 ** shift;
  const perSector = sectorSize / 4;
  const offsetOf = (sector: number): number => (sector + 1) * sectorSize;
  const area = { bytes: file, sectorSize, start: sectorSize };
  const nextList = (sector: number): number => uint32(file, offsetOf(sector + 1) - 4);
  const lists = chainIn({ ...area, next: nextList }, header.readUInt32LE(68), file.size);
  const tables = new Map<number, Buffer>();
  function tableSector(index: number): number {
    if (index < LISTED_IN_HEADER) return header.readUInt32LE(76 + index * 4);
    // The last place of each list names the next list.
    const listed = index - LISTED_IN_HEADER;
    return uint32(lists, (listed + Math.floor(listed / (perSector - 1))) * 4);
  }
  function next(sector: number): number {
    const index = Math.floor(sector / perSector);
    const table =
      tables.get(index) ?? exactly(file, offsetOf(tableSector(index)), sectorSize, 'the file');
    tables.set(index, table);
    return table.readUInt32LE((sector % perSector) * 4);
  }
  return { ...area, next };
}

export class CompoundFile {
  readonly root: Folder;
  readonly #full: Area;
  /** Short streams lie in smaller sectors, inside the stream of the root entry. */
  readonly #mini: Area;
  readonly #directory: Bytes;

  constructor(file: Bytes) {
    if (!isCompoundFile(file.read(0, 8))) refuse('not a compound file: its signature is missing');
    const header = exactly(file, 0, 512, 'its header');
    this.#full = fullSectorsOf(file, header);
    this.#directory = chainIn(this.#full, header.readUInt32LE(48), file.size);
    const root = this.#entry(0);
    const miniTable = chainIn(this.#full, header.readUInt32LE(60), file.size);
    this.#mini = {
      bytes: chainIn(this.#full, root.firstSector, file.size),
      sectorSize: MINI_SECTOR_SIZE,
      start: 0,
      next: (sector) => uint32(miniTable, sector * 4),
    };
    this.root = this.folder(root);
  }

  #entry(number: number): Entry {
    const bytes = exactly(this.#directory, number * ENTRY_SIZE, ENTRY_SIZE, 'its directory');
    const [name = ''] = bytes.toString('utf16le', 0, 64).split('\0');
    return {
      name,
      isFolder: bytes[66] !== STREAM,
      left: bytes.readUInt32LE(68),
      right: bytes.readUInt32LE(72),
      child: bytes.readUInt32LE(76),
      firstSector: bytes.readUInt32LE(116),
      size: bytes.readUInt32LE(120),
    };
  }

  folder({ child }: Entry): Folder {
    const entries = new Map<string, Entry>();
    const numbers = new Set([child]);
    for (const number of numbers) {
      if (number === NO_ENTRY) continue;
      if (numbers.size > MOST_ENTRIES) refuse(`refused: it has over ${MOST_ENTRIES} streams`);
      const entry = this.#entry(number);
      entries.set(entry.name.toLowerCase(), entry);
      numbers.add(entry.left).add(entry.right);
    }
    return entries;
  }

  /** `name` is in lower case. Nothing is read yet. */
  stream(name: string, folder = this.root): Bytes | undefined {
    const entry = folder.get(name);
    if (!entry || entry.isFolder) return undefined;
    const area = entry.size < SMALLEST_FULL_STREAM ? this.#mini : this.#full;
    return chainIn(area, entry.firstSector, entry.size);
  }
}
