/** The body of a message from Outlook, which may come in three forms that have the same words. */
import { decompressRTF } from '@kenjiuno/decompressrtf';
import type { TextSink } from '../../src/model/document-text.js';
import type { EncodingSource } from '../../src/text/legacy.js';
import { inMemory, refuse } from '../lib/binary/bytes.js';
import { writeHtmlText } from '../lib/html-text.js';
import { decodeCodePage } from '../lib/windows/values.js';
import { writeRtfText } from '../rtf/text.js';
import type { Properties } from './outlook-properties.js';

/** What .msg files and winmail.dat both give. */
export type BodyProperties = Pick<Properties, 'text' | 'binary' | 'number' | 'sizeOf'>;

/** From [MS-OXPROPS]. */
const ID = { body: 0x1000, rtf: 0x1009, html: 0x1013, htmlCodePage: 0x3fde };
const LONGEST_BODY = 64 * 2 ** 20;
/** The library unpacks into an array of numbers, about eight at most for each byte. */
const LONGEST_RTF = 4 * 2 ** 20;

function unpackedRtf(stored: Buffer): Buffer {
  const packed = Buffer.from(stored);
  try {
    // The library goes on to the size that the header states, whatever there is.
    packed.writeUInt32LE(Math.min(packed.readUInt32LE(0), packed.length - 4));
    return Buffer.from(decompressRTF([...packed]));
  } catch {
    return refuse('its compressed data is damaged');
  }
}

export async function writeOutlookBody(
  message: BodyProperties,
  sink: TextSink,
  context: EncodingSource,
): Promise<void> {
  const tellIfCut = (size: number, most: number): void => {
    if (size > most) sink.problem(`only the first ${most} bytes of its body are read`);
  };
  tellIfCut(message.sizeOf(ID.body) || message.sizeOf(ID.html), LONGEST_BODY);
  const plain = message.text(ID.body, LONGEST_BODY);
  if (plain) return sink.write(`${plain}\n`);
  const bytes = message.binary(ID.html)?.read(0, LONGEST_BODY);
  const html = bytes
    ? decodeCodePage(bytes, message.number(ID.htmlCodePage), context).text
    : message.text(ID.html, LONGEST_BODY);
  if (html) return writeHtmlText(html, sink);
  const rtf = message.binary(ID.rtf);
  if (!rtf?.size) return;
  tellIfCut(rtf.size, LONGEST_RTF);
  await writeRtfText(inMemory(unpackedRtf(rtf.read(0, LONGEST_RTF))), sink, context);
}
