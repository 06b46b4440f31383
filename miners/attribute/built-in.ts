import type { BuiltInMiner } from '../../src/model/built-in.js';

export default {
  order: 30,
  reads: '`.NAME.FIELD` beside the file',
  inherits: "`.FIELD` in the file's folder or the nearest above it, up to the root",
  options: (_z, number) => ({ inheritedPriority: number.optional() }),
  scribes: [{ name: 'attribute', order: 40, holdsBlanks: true, writesFolders: true }],
} satisfies BuiltInMiner;
