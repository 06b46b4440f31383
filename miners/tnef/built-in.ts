import type { TextFormat } from '../../src/model/text-format.js';

export default {
  order: 35,
  version: 1,
  hasMembers: true,
  matches: ({ mime, extension }) =>
    mime === 'application/octet-stream' && /^(?:|dat|tnef)$/.test(extension),
  confirms: (head) => head.toString('hex', 0, 4) === '789f3e22',
} satisfies TextFormat;
