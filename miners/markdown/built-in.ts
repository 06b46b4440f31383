import type { BuiltInMiner } from '../../src/model/built-in.js';

export default {
  order: 100,
  reads: 'Front matter',
  text: { version: 1 },
  types: { 'text/markdown': 'md markdown mdown mkd mdx' },
  scribes: [{ name: 'embedded' }],
} satisfies BuiltInMiner;
