/** The records of a presentation [MS-PPT]. Each save may add new ones, and leave the old in the file. */
import { exactly, inMemory, partOf, refuse } from '../../lib/binary/bytes.js';
import type { Bytes } from '../../lib/binary/bytes.js';

export interface SlideRecord {
  type: number;
  /** Tells records of one type apart. */
  instance: number;
  isContainer: boolean;
  body: Bytes;
}

const HEADER_SIZE = 8;
const [SAVE, DIRECTORY] = [4085, 6002];
/** The record of a save is longer if it names a key. */
const PLAIN_SAVE_SIZE = 28;
const ENCRYPTED_MARK = 0xf3d1c4df;
/** A record up to this size is read at once, and its children from memory. */
const SMALL_RECORD = 2 ** 20;

export const numberAt = (bytes: Bytes, at: number): number =>
  exactly(bytes, at, 4, 'a record').readUInt32LE(0);

export const contentOf = ({ body }: SlideRecord): Buffer => body.read(0, body.size);

function recordAt(bytes: Bytes, at: number): SlideRecord {
  const header = exactly(bytes, at, HEADER_SIZE, 'a record');
  const first = header.readUInt16LE(0);
  return {
    type: header.readUInt16LE(2),
    instance: first >> 4,
    isContainer: (first & 0xf) === 0xf,
    body: partOf(bytes, at + HEADER_SIZE, header.readUInt32LE(4)),
  };
}

export function* recordsIn(body: Bytes): Generator<SlideRecord, undefined> {
  const bytes = body.size <= SMALL_RECORD ? inMemory(body.read(0, body.size)) : body;
  for (let at = 0; at + HEADER_SIZE <= bytes.size;) {
    const record = recordAt(bytes, at);
    at += HEADER_SIZE + record.body.size;
    yield record;
  }
}

export function childOf(parent: SlideRecord, type: number): SlideRecord | undefined {
  for (const child of recordsIn(parent.body)) if (child.type === type) return child;
  return undefined;
}

export interface CurrentRecords {
  document: SlideRecord;
  byId(id: number): SlideRecord | undefined;
}

/** The records as of the last save, which `user` points to. Undefined if that trail is broken. */
export function currentRecords(stream: Bytes, user: Bytes | undefined): CurrentRecords | undefined {
  if (!user || user.size < 20) return undefined;
  const offsets = new Map<number, number>();
  const at = (offset = Infinity): SlideRecord | undefined =>
    offset + HEADER_SIZE <= stream.size ? recordAt(stream, offset) : undefined;
  let documentId: number | undefined;
  const saves = new Set([numberAt(user, 16)]);
  for (const offset of saves) {
    const save = at(offset);
    if (save?.type !== SAVE) return undefined;
    if (save.body.size > PLAIN_SAVE_SIZE || numberAt(user, 12) === ENCRYPTED_MARK)
      refuse('the document is password-protected');
    documentId ??= numberAt(save.body, 16);
    const directory = at(numberAt(save.body, 12));
    if (directory?.type !== DIRECTORY) return undefined;
    const list = contentOf(directory);
    for (let next = 0; next + 4 <= list.length; next += 4) {
      const [firstId, count] = [list.readUInt32LE(next) & 0xfffff, list.readUInt32LE(next) >>> 20];
      for (let id = firstId; id < firstId + count; id++) {
        next += 4;
        if (!offsets.has(id)) offsets.set(id, list.readUInt32LE(next));
      }
    }
    const earlier = numberAt(save.body, 8);
    if (earlier > 0) saves.add(earlier);
  }
  const byId = (id: number): SlideRecord | undefined => at(offsets.get(id));
  const document = documentId === undefined ? undefined : byId(documentId);
  return document && { document, byId };
}
