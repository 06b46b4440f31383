import type { BuiltInMiner } from '../../src/model/built-in.js';

export default {
  order: 10,
  reads: '[Kept values](catalog.md#kept-values)',
  isKept: true,
  scribes: [{ name: 'index', order: 50 }],
} satisfies BuiltInMiner;
