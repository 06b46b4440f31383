import type { TextFormat } from '../../src/model/text-format.js';

export default {
  order: 10,
  version: 1,
  hasMembers: true,
  matches: ({ mime }) => mime === 'application/zip',
} satisfies TextFormat;
