/** The text of an Outlook message: who wrote to whom, its body, and its attachments. */
import type { TextSink } from '../../src/model/document-text.js';
import type { MinedFile } from '../../src/model/miner.js';
import type { EncodingSource } from '../../src/text/legacy.js';
import { refuse } from '../lib/binary/bytes.js';
import { chunksOf } from '../lib/binary/chunks.js';
import { readPart } from '../lib/text-flow.js';
import { CompoundFile } from '../lib/windows/compound-file.js';
import { StorageText } from '../ole/text/storage.js';
import { writeOutlookBody } from './outlook-body.js';
import type { Properties } from './outlook-properties.js';
import { attachmentName, AUTHOR, mailboxOf, messageIn, RECIPIENT, SENDER } from './outlook.js';

/** From [MS-OXPROPS]. */
const ID = { subject: 0x0037, content: 0x3701, attachmentKind: 0x3705 };
const ATTACHED_MESSAGE = 5;
const DEEPEST = 16;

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
    await readPart(this.#sink, 'its body', () =>
      writeOutlookBody(message, this.#sink, this.#context),
    );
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
