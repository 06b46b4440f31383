/** An Outlook message, under the keys that the same mail has as .eml. */
import type { MinedFile, MinerContext } from '../../src/model/miner.js';
import type { EncodingSource } from '../../src/text/legacy.js';
import { CompoundFile } from '../lib/windows/compound-file.js';
import type { Folder } from '../lib/windows/compound-file.js';
import { codePageOfLocale, decodeCodePage } from '../lib/windows/values.js';
import { mailboxText, parseHeaders } from './headers.js';
import type { Message } from './headers.js';
import { Properties } from './outlook-properties.js';

/** From [MS-OXPROPS]. */
const ID = {
  ...{ messageClass: 0x001a, subject: 0x0037, headers: 0x007d, messageId: 0x1035 },
  ...{ sent: 0x0039, delivered: 0x0e06, created: 0x3007, codePage: 0x3ffd, locale: 0x3ff1 },
  ...{ recipientKind: 0x0c15, fileName: 0x3707, shortFileName: 0x3704, displayName: 0x3001 },
};

/** The ids of a name, and of the addresses that may go with it. */
type Party = readonly [name: number, ...addresses: number[]];
export const AUTHOR: Party = [0x0042, 0x5d02, 0x0065];
export const SENDER: Party = [0x0c1a, 0x5d01, 0x0c1f];
export const RECIPIENT: Party = [ID.displayName, 0x39fe, 0x3003];
const RECIPIENT_KINDS = { to: 1, cc: 2, bcc: 3 };

/** Inside Exchange an address is a directory path, which nobody searches for. */
export function mailboxOf(properties: Properties, [name, ...addresses]: Party): string {
  const address = addresses.map((id) => properties.text(id)).find((text) => text?.includes('@'));
  return mailboxText(properties.text(name)?.replace(/^'(.*)'$/, '$1'), address);
}

export const attachmentName = (part: Properties): string =>
  part.text(ID.fileName) ?? part.text(ID.displayName) ?? part.text(ID.shortFileName) ?? '';

/** The properties of the file's message, or of one that is attached to it. */
export function messageIn(file: CompoundFile, folder: Folder, context: EncodingSource): Properties {
  const message: Properties = new Properties(file, folder, (bytes) => {
    const codePage = message.number(ID.codePage) ?? codePageOfLocale(message.number(ID.locale));
    return decodeCodePage(bytes, codePage, context);
  });
  return message;
}

export async function readOutlookMessage(file: MinedFile, context: MinerContext): Promise<Message> {
  const compound = new CompoundFile(file);
  const message = messageIn(compound, compound.root, context);
  const headers = message.text(ID.headers)?.replace(/^Microsoft Mail Internet Headers.*/, '');
  const raw = headers
    ? await parseHeaders(
        headers
          .trim()
          .split(/\r?\n\r?\n/, 1)
          .join(),
      )
    : {};
  function set(key: string, value: string | string[] | undefined): void {
    const given = Array.isArray(value) ? value.filter(Boolean) : value;
    if (given?.length) raw[key] = given;
  }

  set('subject', message.text(ID.subject));
  set('message-class', message.text(ID.messageClass));
  set('message-id', message.text(ID.messageId));
  // The headers have the sender's Internet address and local time, where the properties may not.
  set('from', raw.from ?? [mailboxOf(message, AUTHOR) || mailboxOf(message, SENDER)]);
  set('date', raw.date ?? message.date(ID.sent) ?? message.date(ID.delivered));
  set('date', raw.date ?? message.date(ID.created));
  set('keywords', message.namedTexts('Keywords'));
  const recipients = message.parts('__recip_');
  for (const [key, kind] of Object.entries(RECIPIENT_KINDS)) {
    const ofKind = recipients.filter((one) => ((one.number(ID.recipientKind) ?? 1) & 3) === kind);
    set(key, raw[key] ?? ofKind.map((one) => mailboxOf(one, RECIPIENT)));
  }
  set('attachments', message.parts('__attach_').map(attachmentName));
  const faults = [message, ...recipients].flatMap((part) => [...part.faults]);
  return { raw, errors: faults.map((fault) => `its text ${fault}`) };
}
