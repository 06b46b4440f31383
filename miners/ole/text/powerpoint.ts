/** The text of PowerPoint 97 to 2003: each slide with its notes and comments, in the order of the show. */
import { constants, inflateSync } from 'node:zlib';
import type { TextSink } from '../../../src/model/document-text.js';
import { refuse } from '../../lib/binary/bytes.js';
import type { Bytes } from '../../lib/binary/bytes.js';
import { readPart } from '../../lib/text-flow.js';
import { childOf, contentOf, currentRecords, numberAt, recordsIn } from './powerpoint-records.js';
import type { CurrentRecords, SlideRecord } from './powerpoint-records.js';

const RECORD = {
  ...{ slide: 1006, slideSettings: 1007, listedSlide: 1011, objects: 1033, list: 4080 },
  ...{ wideText: 4000, narrowText: 4008, string: 4026, headers: 4057 },
  ...{ objectSettings: 4035, extension: 5003, comment: 12000, shape: 0xf004, shapeData: 0xf011 },
  shapeSettings: 0xf00b,
};
/** What marks a shape as a placeholder, for PowerPoint 97 and for 2007. */
const PLACEHOLDER_MARKS = new Set([3011, 1056, 3037]);
const LIST = { slides: 0, masters: 1, notes: 2 };
const COMMENT_TEXT = 1;
/** The settings of a shape that are text: that of WordArt, and the description of a picture. */
const TEXT_SETTINGS = new Set([0xc0, 0x381]);
const DEEPEST = 64;
const LARGEST_OBJECT = 128 * 2 ** 20;

/** A slide, a page of notes or a master. The text of its placeholders may be in the list of slides. */
interface Page {
  recordId: number;
  outline: SlideRecord[];
}

function* descendantsOf(parent: SlideRecord, depth = 0): Generator<SlideRecord> {
  if (depth > DEEPEST) refuse(`damaged: its records are nested over ${DEEPEST} levels`);
  for (const child of recordsIn(parent.body)) {
    yield child;
    if (child.isContainer) yield* descendantsOf(child, depth + 1);
  }
}

function isPlaceholder(shape: SlideRecord): boolean {
  const data = childOf(shape, RECORD.shapeData);
  return !!data && [...recordsIn(data.body)].some(({ type }) => PLACEHOLDER_MARKS.has(type));
}

function writeString(record: SlideRecord, sink: TextSink): void {
  const text = contentOf(record).toString(record.type === RECORD.narrowText ? 'latin1' : 'utf16le');
  // A star stands for the slide's number, the date or the footer.
  if (text !== '*') sink.write(`${text.replace(/[\r\v]/g, '\n')}\n`);
}

/** Each setting takes six bytes. Where its top bit is set, they give the size of a value after the list. */
function writeShapeSettings(record: SlideRecord, sink: TextSink): void {
  const bytes = contentOf(record);
  let valueAt = record.instance * 6;
  for (let at = 0; at < record.instance * 6 && at + 6 <= bytes.length; at += 6) {
    const code = bytes.readUInt16LE(at);
    if (code < 0x8000) continue;
    const value = bytes.subarray(valueAt, (valueAt += bytes.readUInt32LE(at + 2)));
    if (TEXT_SETTINGS.has(code & 0x3fff))
      sink.write(`${value.toString('utf16le').replaceAll('\0', '')}\n`);
  }
}

/** On a master, the placeholders hold only prompts. */
function writeRecord(record: SlideRecord, sink: TextSink, isMaster = false, depth = 0): void {
  const { type, isContainer, body } = record;
  if (type === RECORD.wideText || type === RECORD.narrowText) return writeString(record, sink);
  if (type === RECORD.shapeSettings && !isMaster) return writeShapeSettings(record, sink);
  if (!isContainer && type !== RECORD.extension) return;
  if (isMaster && type === RECORD.shape && isPlaceholder(record)) return;
  if (depth > DEEPEST) refuse(`damaged: its records are nested over ${DEEPEST} levels`);
  for (const child of recordsIn(body)) {
    if (child.type !== RECORD.string) writeRecord(child, sink, isMaster, depth + 1);
    else if (type === RECORD.headers) writeString(child, sink);
    else if (type === RECORD.comment && child.instance === COMMENT_TEXT) writeString(child, sink);
  }
}

/** By the number with which slides name them, in their order. */
function pagesOf(parts: SlideRecord[], kind: number): Map<number, Page> {
  const list = parts.find(({ type, instance }) => type === RECORD.list && instance === kind);
  const pages = new Map<number, Page>();
  let page: Page | undefined;
  for (const record of list ? recordsIn(list.body) : []) {
    if (record.type === RECORD.listedSlide) {
      page = { recordId: numberAt(record.body, 0), outline: [] };
      pages.set(numberAt(record.body, 12), page);
    } else page?.outline.push(record);
  }
  return pages;
}

async function writeSlides(
  current: CurrentRecords,
  parts: SlideRecord[],
  sink: TextSink,
): Promise<void> {
  const [masters, notes] = [pagesOf(parts, LIST.masters), pagesOf(parts, LIST.notes)];
  function writePage(page: Page, isMaster: boolean): void {
    if (!isMaster) for (const record of page.outline) writeRecord(record, sink);
    const record = current.byId(page.recordId) ?? refuse('damaged: it is missing');
    writeRecord(record, sink, isMaster);
    const settings = childOf(record, RECORD.slideSettings)?.body;
    if (!settings) return;
    writeOnce(notes, numberAt(settings, 16));
    writeOnce(masters, numberAt(settings, 12));
  }
  function writeOnce(pages: Map<number, Page>, id: number): void {
    const page = pages.get(id);
    pages.delete(id);
    if (page) writePage(page, pages === masters);
  }
  for (const [index, slide] of [...pagesOf(parts, LIST.slides).values()].entries()) {
    sink.page(index + 1);
    await readPart(sink, `slide ${index + 1}`, () => writePage(slide, false));
    // The header and footer that all slides share.
    if (index === 0)
      for (const part of parts) if (part.type === RECORD.headers) writeRecord(part, sink);
    await sink.drain();
  }
}

/** An embedded document is a compound file, mostly compressed and after its size. */
function unpacked(object: SlideRecord): Buffer {
  const bytes = contentOf(object);
  if (object.instance === 0) return bytes;
  try {
    const options = { maxOutputLength: LARGEST_OBJECT, finishFlush: constants.Z_SYNC_FLUSH };
    return inflateSync(bytes.subarray(4), options);
  } catch {
    return refuse(`it is damaged, or unpacks to more than ${LARGEST_OBJECT} bytes`);
  }
}

async function writeObjects(
  current: CurrentRecords,
  list: SlideRecord,
  sink: TextSink,
): Promise<void> {
  let count = 0;
  for (const { type, body } of descendantsOf(list)) {
    const object = type === RECORD.objectSettings && current.byId(numberAt(body, 16));
    if (!object) continue;
    const name = `Object${++count}`;
    await readPart(sink, name, () => sink.member(name, unpacked(object)));
  }
}

export async function writePowerPointText(
  stream: Bytes,
  user: Bytes | undefined,
  sink: TextSink,
): Promise<void> {
  const current = currentRecords(stream, user);
  if (!current) {
    sink.problem('damaged, or older than PowerPoint 97: the list of its slides is missing');
    for (const record of recordsIn(stream)) writeRecord(record, sink, record.type !== RECORD.slide);
    return;
  }
  const parts = [...recordsIn(current.document.body)];
  await writeSlides(current, parts, sink);
  const objects = parts.find(({ type }) => type === RECORD.objects);
  if (objects) await writeObjects(current, objects, sink);
}
