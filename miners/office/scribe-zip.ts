/** Replaces members of a zip archive. Every other member keeps its bytes, its header and its place. */
import { crc32, deflateRawSync } from 'node:zlib';
import { decline } from '../../src/model/changes.js';
import type { Bytes } from '../lib/binary/bytes.js';

const [LOCAL, LISTED, END] = [0x04034b50, 0x02014b50, 0x06054b50];
const [ZIP64_LOCATOR, ZIP64_END] = [0x07064b50, 0x06064b50];
const IN_ZIP64 = 0xffffffff;
const [STORED, DEFLATED] = [0, 8];
/** The flag that says that the sizes follow the data. */
const SIZES_FOLLOW = 8;
/** The first of January 1980, as Office dates its members. */
const FIRST_DAY = 0x21;
const STEP = 2 ** 20;

export interface Member {
  name: string;
  /** Its record in the central directory. */
  record: Buffer;
  start: number;
  /** Where the next member or the directory starts. */
  end: number;
}

export interface Archive {
  /** In the order of the directory. */
  members: Member[];
  directoryStart: number;
  comment: Buffer;
}

function refuse(): never {
  return decline('its zip archive has a layout that a rewrite could not keep');
}

/** Where a record holds the offset of its member, and in how many bytes. */
function offsetField(record: Buffer): [at: number, length: number] {
  if (record.readUInt32LE(42) !== IN_ZIP64) return [42, 4];
  const before = [20, 24].filter((at) => record.readUInt32LE(at) === IN_ZIP64).length;
  const extras = 46 + record.readUInt16LE(28);
  for (let at = extras; at + 12 <= record.length; at += 4 + record.readUInt16LE(at + 2))
    if (record.readUInt16LE(at) === 1) return [at + 4 + 8 * before, 6];
  return refuse();
}

export function readArchive(file: Bytes): Archive {
  const from = Math.max(0, file.size - 65_557);
  const tail = file.read(from, file.size - from);
  const at = tail.length < 22 ? -1 : tail.lastIndexOf('PK\x05\x06', -22);
  if (at < 0) refuse();
  let [size, directoryStart] = [tail.readUInt32LE(at + 12), tail.readUInt32LE(at + 16)];
  let directoryEnd = from + at;
  if (at >= 20 && tail.readUInt32LE(at - 20) === ZIP64_LOCATOR) {
    directoryEnd = tail.readUIntLE(at - 12, 6);
    const record = file.read(directoryEnd, 56);
    if (record.length < 56 || record.readUInt32LE(0) !== ZIP64_END) refuse();
    [size, directoryStart] = [record.readUIntLE(40, 6), record.readUIntLE(48, 6)];
  }
  if (directoryStart + size !== directoryEnd) refuse();
  const members: Member[] = [];
  for (let rest = file.read(directoryStart, size); rest.length > 0;) {
    if (rest.length < 46 || rest.readUInt32LE(0) !== LISTED) refuse();
    const length = [28, 30, 32].reduce((sum, field) => sum + rest.readUInt16LE(field), 46);
    const record = Buffer.from(rest.subarray(0, length));
    const name = record.toString('utf8', 46, 46 + record.readUInt16LE(28));
    members.push({ name, record, start: record.readUIntLE(...offsetField(record)), end: 0 });
    rest = rest.subarray(length);
  }
  let end = directoryStart;
  for (const member of [...members].sort((a, b) => b.start - a.start)) {
    if (member.start + 30 > end || file.read(member.start, 4).readUInt32LE() !== LOCAL) refuse();
    [member.end, end] = [end, member.start];
  }
  return { members, directoryStart, comment: Buffer.from(tail.subarray(at + 20)) };
}

/** A member's header and data, and its record. It keeps the method, time and mode of `old`. */
function pack(name: string, content: Buffer, old: Buffer | undefined): [Buffer, Buffer] {
  const method = old?.readUInt16LE(10) === STORED ? STORED : DEFLATED;
  const data = method === STORED ? content : deflateRawSync(content);
  const spelled = old?.subarray(46, 46 + old.readUInt16LE(28)) ?? Buffer.from(name);
  const record = Buffer.concat([Buffer.alloc(46), spelled]);
  record.writeUInt32LE(LISTED, 0);
  for (const at of [4, 6]) record.writeUInt16LE(20, at);
  record.writeUInt16LE(FIRST_DAY, 14);
  old?.copy(record, 4, 4, 16);
  old?.copy(record, 36, 36, 42);
  record.writeUInt16LE(record.readUInt16LE(8) & ~SIZES_FOLLOW, 8);
  record.writeUInt16LE(method, 10);
  record.writeUInt32LE(crc32(content), 16);
  record.writeUInt32LE(data.length, 20);
  record.writeUInt32LE(content.length, 24);
  record.writeUInt16LE(spelled.length, 28);
  const header = Buffer.concat([Buffer.alloc(4), record.subarray(6, 32), spelled]);
  header.writeUInt32LE(LOCAL, 0);
  return [Buffer.concat([header, data]), record];
}

export function* rangeOf(file: Bytes, start: number, end: number): Generator<Buffer> {
  for (let at = start; at < end; at += STEP) yield file.read(at, Math.min(STEP, end - at));
}

/** The bytes of the archive with new `contents` by exact name. A new member comes last. */
export function* rewritten(
  file: Bytes,
  { members, directoryStart, comment }: Archive,
  contents: ReadonlyMap<string, Buffer>,
): Generator<Buffer> {
  const isNew = (name: string): boolean => !members.some((member) => member.name === name);
  const added = [...contents.keys()].filter(isNew);
  if (directoryStart > IN_ZIP64 / 2 || members.length + added.length >= 0xffff) refuse();
  const inPlace = [...members].sort((a, b) => a.start - b.start);
  const records = new Map<Member | string, Buffer>();
  let offset = inPlace[0]?.start ?? 0;
  yield* rangeOf(file, 0, offset);
  for (const member of [...inPlace, ...added]) {
    const old = typeof member === 'string' ? undefined : member;
    const name = old?.name ?? (member as string);
    const content = contents.get(name);
    const [bytes, record] = content
      ? pack(name, content, old?.record)
      : [undefined, Buffer.from(old?.record ?? '')];
    record.writeUIntLE(offset, ...offsetField(record));
    records.set(member, record);
    if (bytes) yield bytes;
    else if (old) yield* rangeOf(file, old.start, old.end);
    offset += bytes?.length ?? (old ? old.end - old.start : 0);
  }
  const directory = Buffer.concat([...members, ...added].flatMap((one) => records.get(one) ?? []));
  const end = Buffer.alloc(20);
  end.writeUInt32LE(END, 0);
  for (const at of [8, 10]) end.writeUInt16LE(records.size, at);
  end.writeUInt32LE(directory.length, 12);
  end.writeUInt32LE(offset, 16);
  yield Buffer.concat([directory, end, comment]);
}
