/** The text of an Outlook message: who wrote to whom, its body, and its attachments. */
import { decompressRTF } from '@kenjiuno/decompressrtf';
import type { TextSink } from '../../src/model/document-text.js';
import type { MinedFile } from '../../src/model/miner.js';
import type { EncodingSource } from '../../src/text/legacy.js';
import { inMemory, refuse } from '../lib/binary/bytes.js';
import { chunksOf } from '../lib/binary/chunks.js';
import { writeHtmlText } from '../lib/html-text.js';
import { readPart } from '../lib/text-flow.js';
import { CompoundFile } from '../lib/windows/compound-file.js';
import { decodeCodePage } from '../lib/windows/values.js';
import { StorageText } from '../ole/text/storage.js';
import { writeRtfText } from '../rtf/text.js';
import type { Properties } from './outlook-properties.js';
import { attachmentName, AUTHOR, mailboxOf, messageIn, RECIPIENT, SENDER } from './outlook.js';

/** From [MS-OXPROPS]. */
const ID = {
  ...{ subject: 0x0037, body: 0x1000, rtf: 0x1009, html: 0x1013, htmlCodePage: 0x3fde },
  ...{ content: 0x3701, attachmentKind: 0x3705 },
};
const ATTACHED_MESSAGE = 5;
const LONGEST_BODY = 64 * 2 ** 20;
/** The library unpacks into an array of numbers, about eight at most for each byte. */
const LONGEST_RTF = 4 * 2 ** 20;
const DEEPEST = 16;

function unpackedRtf(packed: Buffer): Buffer {
  try {
    // The library goes on to the size that the header states, whatever there is.
    packed.writeUInt32LE(Math.min(packed.readUInt32LE(0), packed.length - 4));
    return Buffer.from(decompressRTF([...packed]));
  } catch {
    return refuse('its compressed data is damaged');
  }
}

class MessageText {
  readonly #file: CompoundFile;
  readonly #sink: TextSink;
  readonly #context: EncodingSource;
  /** In a damaged file, a message may be attached to itself. */
  readonly #visited = new Set<number>();

  constructor(file: CompoundFile, sink: TextSink, context: EncodingSource) {
    this.#file = file;
    this.#sink = sink;
    this.#context = context;
  }

  /** A message may hold its body in three forms, which have the same words. */
  async #writeBody(message: Properties): Promise<void> {
    const sink = this.#sink;
    const tellIfCut = (size: number, most: number): void => {
      if (size > most) sink.problem(`only the first ${most} bytes of its body are read`);
    };
    tellIfCut(message.sizeOf(ID.body) || message.sizeOf(ID.html), LONGEST_BODY);
    const plain = message.text(ID.body, LONGEST_BODY);
    if (plain) return sink.write(`${plain}\n`);
    const bytes = message.binary(ID.html)?.read(0, LONGEST_BODY);
    const html = bytes
      ? decodeCodePage(bytes, message.number(ID.htmlCodePage), this.#context).text
      : message.text(ID.html, LONGEST_BODY);
    if (html) return writeHtmlText(html, sink);
    const rtf = message.binary(ID.rtf);
    if (!rtf?.size) return;
    tellIfCut(rtf.size, LONGEST_RTF);
    await writeRtfText(inMemory(unpackedRtf(rtf.read(0, LONGEST_RTF))), sink, this.#context);
  }

  async #writeAttachment(attachment: Properties, depth: number): Promise<void> {
    const [file, sink] = [this.#file, this.#sink];
    const name = attachmentName(attachment) || 'Attachment';
    const entry = attachment.folderEntry(ID.content);
    if (!entry) {
      const content = attachment.binary(ID.content);
      return sink.member(name, content && chunksOf(content));
    }
    await sink.part(name, async () => {
      if (depth >= DEEPEST || this.#visited.has(entry.child))
        refuse(`its messages are nested over ${DEEPEST} levels`);
      this.#visited.add(entry.child);
      sink.write(`${name}\n`);
      const folder = file.folder(entry);
      await (attachment.number(ID.attachmentKind) === ATTACHED_MESSAGE
        ? this.write(messageIn(file, folder, this.#context), depth + 1)
        : new StorageText(file, sink, this.#context).write(folder));
    });
  }

  async write(message: Properties, depth: number): Promise<void> {
    const recipients = message.parts('__recip_').map((one) => mailboxOf(one, RECIPIENT));
    const sender = mailboxOf(message, AUTHOR) || mailboxOf(message, SENDER);
    for (const line of [message.text(ID.subject), sender, recipients.join(', ')])
      if (line) this.#sink.write(`${line}\n`);
    await readPart(this.#sink, 'its body', () => this.#writeBody(message));
    for (const fault of message.faults) this.#sink.problem(`its text ${fault}`);
    for (const attachment of message.parts('__attach_'))
      await readPart(this.#sink, 'an attachment', () => this.#writeAttachment(attachment, depth));
  }
}

export async function writeOutlookText(
  file: MinedFile,
  sink: TextSink,
  context: EncodingSource,
): Promise<void> {
  const compound = new CompoundFile(file);
  await new MessageText(compound, sink, context).write(
    messageIn(compound, compound.root, context),
    0,
  );
}
