/** winmail.dat, in which Outlook packs the body and the attachments of a mail [MS-OXTNEF]. */
import type { FileReader } from '../../src/model/text-format.js';
import { exactly, partOf } from '../lib/binary/bytes.js';
import { chunksOf } from '../lib/binary/chunks.js';
import { readPart } from '../lib/text-flow.js';
import { decodeCodePage } from '../lib/windows/values.js';
import { writeOutlookBody } from '../mail/outlook-body.js';
import { TnefProperties, TYPE } from './properties.js';

const ID = { subject: 0x0037, body: 0x1000, content: 0x3701, name: 0x3704, longName: 0x3707 };
const ATTRIBUTE = { attachmentStart: 0x9002, codePage: 0x9007 };
const PROPERTY_LISTS = [0x9003, 0x9005];
/** The attributes that stand for one property: its id and its type. */
const SINGLE_PROPERTIES = new Map<number, [id: number, type: number]>([
  [0x8004, [ID.subject, TYPE.text]],
  [0x800c, [ID.body, TYPE.text]],
  [0x800f, [ID.content, TYPE.binary]],
  [0x8010, [ID.name, TYPE.text]],
]);
const [FIRST_ATTRIBUTE, HEADER_SIZE, CHECKSUM_SIZE] = [6, 9, 2];

export const readFile: FileReader = async (file, sink, context) => {
  let codePage: number | undefined;
  const decode = (bytes: Buffer): string => decodeCodePage(bytes, codePage, context).text;
  const message = new TnefProperties(decode);
  let current = message;

  async function writeCurrent(): Promise<void> {
    if (current === message) {
      sink.write(`${message.text(ID.subject) ?? ''}\n`);
      return readPart(sink, 'its body', () => writeOutlookBody(message, sink, context));
    }
    const content = current.binary(ID.content);
    const name = current.text(ID.longName) ?? current.text(ID.name) ?? 'Attachment';
    await sink.member(name, content && chunksOf(content));
  }

  for (let at = FIRST_ATTRIBUTE; at + HEADER_SIZE <= file.size;) {
    const header = file.read(at, HEADER_SIZE);
    const [attribute, size] = [header.readUInt16LE(1), header.readUInt32LE(5)];
    const value = partOf(file, at + HEADER_SIZE, size);
    if (value.size < size) sink.problem('truncated or damaged: an attribute is cut short');
    const single = SINGLE_PROPERTIES.get(attribute);
    if (single) current.set(...single, value);
    else if (PROPERTY_LISTS.includes(attribute))
      await readPart(sink, 'its properties', () => current.addList(value));
    else if (attribute === ATTRIBUTE.codePage)
      codePage = exactly(value, 0, 4, 'its code page').readUInt32LE(0);
    else if (attribute === ATTRIBUTE.attachmentStart) {
      await writeCurrent();
      current = new TnefProperties(decode);
    }
    at += HEADER_SIZE + size + CHECKSUM_SIZE;
  }
  await writeCurrent();
};
