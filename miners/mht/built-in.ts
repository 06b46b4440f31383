import type { TextFormat } from '../../src/model/text-format.js';

/** A saved web page is a MIME message. */
function isMimeMessage(head: Buffer): boolean {
  const start = head.toString('latin1', 0, 16_384).replaceAll('\0', '').replace(/^\W+/, '');
  if (!/^[\w-]+:/.test(start)) return false;
  const [headers = ''] = start.split(/\n\r{0,3}\n/, 1);
  return /^mime-version:/im.test(headers) && /^content-type:/im.test(headers);
}

export default {
  order: 70,
  version: 1,
  hasMembers: true,
  matches: ({ mime, extension }) => mime === 'text/plain' && /^mht(?:ml)?$/.test(extension),
  confirms: isMimeMessage,
} satisfies TextFormat;
