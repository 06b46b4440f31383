import { inflateRawSync } from 'node:zlib';
import { codeOf, MetamineError } from '../../src/model/errors.js';
import { partOf, refuse } from '../lib/binary/bytes.js';
import type { Bytes } from '../lib/binary/bytes.js';
import { chunksOf } from '../lib/binary/chunks.js';
import { inflateMember } from '../lib/binary/inflate.js';

interface Entry {
  /** Of its local header. */
  offset: number;
  packedSize: number;
}

const LOCAL_HEADER = Buffer.from('PK\x03\x04');
const END = Buffer.from('PK\x05\x06');
const DIRECTORY_ENTRY = 0x02014b50;
const ZIP64_LOCATOR = 0x07064b50;
const ZIP64_END = 0x06064b50;
const IN_ZIP64 = 0xffffffff;
const [STORED, DEFLATED] = [0, 8];
/** Up to this size, an entry is unpacked in one step. */
const SMALL_ENTRY = 4 * 2 ** 20;

const uint64 = (bytes: Buffer, at: number): number =>
  at + 8 <= bytes.length ? Number(bytes.readBigUInt64LE(at)) : Infinity;

/** Package names ignore letter case, and some writers separate them as Windows does. */
const keyOf = (name: string): string => name.toLowerCase().replaceAll('\\', '/').replace(/^\//, '');

/** Where the central directory lies, and how many bytes were put before the archive. */
function locateDirectory(file: Bytes, reach: number): [number, number, number] | undefined {
  const from = Math.max(0, file.size - reach);
  const tail = file.read(from, reach);
  const end = tail.length < 22 ? -1 : tail.lastIndexOf(END, -22);
  if (end < 0) return undefined;
  const locator = file.read(Math.max(0, from + end - 20), 20);
  if (locator.readUInt32LE(0) === ZIP64_LOCATOR) {
    const record = file.read(Math.min(uint64(locator, 8), file.size), 56);
    const isValid = record.length === 56 && record.readUInt32LE(0) === ZIP64_END;
    if (isValid) return [uint64(record, 48), uint64(record, 40), 0];
  }
  const start = from + end - tail.readUInt32LE(end + 12);
  return [start, from + end - start, start - tail.readUInt32LE(end + 16)];
}

/** The zip64 field lists size, packed size and offset, each only if it overflowed. */
function entryAt(directory: Buffer, at: number, extra: number, extraEnd: number): Entry {
  let packedSize = directory.readUInt32LE(at + 20);
  let offset = directory.readUInt32LE(at + 42);
  for (; extra + 4 <= extraEnd; extra += 4 + directory.readUInt16LE(extra + 2)) {
    if (directory.readUInt16LE(extra) !== 1) continue;
    let next = extra + (directory.readUInt32LE(at + 24) === IN_ZIP64 ? 4 : -4);
    if (packedSize === IN_ZIP64) packedSize = uint64(directory, (next += 8));
    if (offset === IN_ZIP64) offset = uint64(directory, next + 8);
  }
  return { offset, packedSize };
}

function readDirectory(file: Bytes): Map<string, Entry> | undefined {
  // A comment of up to 64 KB may follow the end record.
  const [start = -1, size = 0, shift = 0] =
    locateDirectory(file, 256) ?? locateDirectory(file, 65_557) ?? [];
  if (start < 0 || start + size > file.size) return undefined;
  const directory = file.read(start, size);
  const entries = new Map<string, Entry>();
  for (let at = 0; at + 46 <= directory.length;) {
    const extra = at + 46 + directory.readUInt16LE(at + 28);
    const extraEnd = extra + directory.readUInt16LE(at + 30);
    if (directory.readUInt32LE(at) !== DIRECTORY_ENTRY || extraEnd > directory.length) return;
    const entry = entryAt(directory, at, extra, extraEnd);
    entry.offset += shift;
    entries.set(keyOf(directory.toString('utf8', at + 46, extra)), entry);
    at = extraEnd + directory.readUInt16LE(at + 32);
  }
  return entries;
}

/** Finds entries by their own headers. A packed size of 0 there means that it follows the data. */
function salvageEntries(bytes: Buffer): Map<string, Entry> {
  const entries = new Map<string, Entry>();
  let offset = bytes.indexOf(LOCAL_HEADER);
  for (; offset >= 0 && offset + 30 < bytes.length;) {
    const nameEnd = offset + 30 + Math.min(bytes.readUInt16LE(offset + 26), 256);
    const packedSize = Math.min(bytes.readUInt32LE(offset + 18) || Infinity, bytes.length - offset);
    entries.set(keyOf(bytes.toString('utf8', offset + 30, nameEnd)), { offset, packedSize });
    offset = bytes.indexOf(LOCAL_HEADER, nameEnd);
  }
  return entries;
}

/** A zip archive of which only the directory and the entries asked for are read. */
export class Zip {
  /** Whether the directory is unusable, as in a truncated download. */
  readonly isDamaged: boolean;
  readonly #file: Bytes;
  readonly #limit: number;
  readonly #entries: Map<string, Entry>;

  constructor(file: Bytes, limit: number) {
    const entries = readDirectory(file);
    this.#file = file;
    this.#limit = limit;
    this.#entries = entries ?? salvageEntries(file.read(0, limit));
    this.isDamaged = !entries;
    if (!entries && this.#entries.size === 0) refuse('not a zip archive, as this format must be');
  }

  has(name: string): boolean {
    return this.#entries.has(keyOf(name));
  }

  /** In lower case. */
  get names(): string[] {
    return [...this.#entries.keys()];
  }

  nameEndingIn(suffix: string): string | undefined {
    return this.names.find((name) => name.endsWith(suffix));
  }

  #locate(name: string): { packed: Bytes; isStored: boolean } {
    const { offset, packedSize } = this.#entries.get(keyOf(name)) ?? refuse('it is missing');
    const isInFile = offset >= 0 && offset + packedSize <= this.#file.size;
    const header = isInFile ? this.#file.read(offset, 30) : undefined;
    if (header?.length !== 30 || header.indexOf(LOCAL_HEADER) !== 0) {
      refuse('it is not where the zip directory says');
    }
    if (header.readUInt16LE(6) & 1) refuse('it is password-protected');
    const method = header.readUInt16LE(8);
    if (method !== STORED && method !== DEFLATED)
      refuse(`its compression method (${method}) is not supported`);
    const start = offset + 30 + header.readUInt16LE(26) + header.readUInt16LE(28);
    return { packed: partOf(this.#file, start, packedSize), isStored: method === STORED };
  }

  read(name: string): Buffer {
    const { packed, isStored } = this.#locate(name);
    const bytes = packed.read(0, packed.size);
    if (isStored) return bytes;
    try {
      return inflateRawSync(bytes, { maxOutputLength: this.#limit });
    } catch (error) {
      if (codeOf(error) !== 'ERR_BUFFER_TOO_LARGE') refuse('its compressed data is damaged');
      const message = `it unpacks to more than the limit of ${this.#limit} bytes (limits.block)`;
      throw new MetamineError('LIMIT', message);
    }
  }

  /** An entry of any size, piece by piece. A damaged one throws after what could be unpacked. */
  async *chunks(name: string): AsyncGenerator<Buffer> {
    const { packed, isStored } = this.#locate(name);
    yield* isStored ? chunksOf(packed) : inflateMember(packed, Math.min(SMALL_ENTRY, this.#limit));
  }
}
