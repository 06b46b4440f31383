import type { TextFormat } from '../../src/model/text-format.js';

/**
 * A saved web page is a MIME message, also where it is exported as `.doc` or `.xls`.
 * So is smime.p7m, in which Outlook keeps all of a signed mail.
 */
function isMimeMessage(head: Buffer): boolean {
  const start = head.toString('latin1', 0, 16_384).replaceAll('\0', '').replace(/^\W+/, '');
  if (!/^[\w-]+:/.test(start)) return false;
  const [headers = ''] = start.split(/\n\r{0,3}\n/, 1);
  if (/^content-type:\s*multipart\/signed/im.test(headers)) return true;
  return /^mime-version:/im.test(headers) && /^content-type:/im.test(headers);
}

export default {
  order: 70,
  version: 1,
  hasMembers: true,
  matches: ({ mime, extension }) =>
    mime === 'text/plain' && /^(?:mht|mhtml|p7m|doc|xls)$/.test(extension),
  confirms: isMimeMessage,
} satisfies TextFormat;
