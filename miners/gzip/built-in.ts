import type { TextFormat } from '../../src/model/text-format.js';

export default {
  order: 30,
  version: 1,
  hasMembers: true,
  matches: ({ mime }) => mime === 'application/gzip',
} satisfies TextFormat;
