import type { BuiltInMiner } from '../../src/model/built-in.js';

export default {
  order: 10,
  reads: '[Values kept only in the index](catalog.md#index-only-values)',
  isKept: true,
  scribes: [{ name: 'index', order: 50 }],
} satisfies BuiltInMiner;
