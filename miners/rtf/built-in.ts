import type { BuiltInMiner } from '../../src/model/built-in.js';

export default {
  order: 84,
  reads: 'Properties of RTF documents',
  text: { version: 1 },
  types: { 'application/rtf': 'rtf' },
  textSignatures: [[/^(?:\xef\xbb\xbf)?\s*\{\\rtf/, 'application/rtf']],
} satisfies BuiltInMiner;
