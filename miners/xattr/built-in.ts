import type { BuiltInMiner } from '../../src/model/built-in.js';

export default {
  order: 40,
  reads: 'Extended attributes',
  takesEmpty: true,
  scribes: [{ name: 'xattr', order: 20, isLostInCopies: true }],
} satisfies BuiltInMiner;
