import type { BuiltInMiner, RefineType } from '../../src/model/built-in.js';

/** Notes and package descriptions have headers too, so a mail needs a sender and a sign of transport. */
function hasMailHeaders(head: Buffer): boolean {
  const [headers = ''] = head.toString('latin1').split(/\r?\n\r?\n/, 1);
  const isSent = /^(?:message-id|received|mime-version|return-path):|^from:.*@/im.test(headers);
  return isSent && /^from:/im.test(headers) && /^(?:date|subject|to):/im.test(headers);
}

const message: RefineType = ({ head }, named) =>
  named ?? (hasMailHeaders(head) ? 'message/rfc822' : undefined);

const mailbox: RefineType = ({ head }, named) =>
  named ?? (hasMailHeaders(head) ? 'application/mbox' : undefined);

export default {
  order: 86,
  reads: 'Headers of mail: .eml, .msg, mbox and Maildir',
  text: { version: 1, hasMembers: true, otherTypes: ['application/vnd.ms-outlook'] },
  // Other formats are called .msg too. Outlook's is a compound file, known by its streams.
  types: {
    'message/rfc822': 'eml',
    'message/x-emlx': 'emlx',
    'application/mbox': 'mbox mbx',
  },
  textSignatures: [
    [/^From \S/, mailbox],
    [/^(?:\xef\xbb\xbf)?[a-z][\w-]*:/i, message],
  ],
} satisfies BuiltInMiner;
