import type { BuiltInMiner } from '../../src/model/built-in.js';

export default {
  order: 70,
  reads: 'Info and XMP',
  text: { version: 1, hasMembers: true },
  ignoresFields: 'always',
  types: { 'application/pdf': 'pdf' },
  signatures: [[/^%PDF-/, 'application/pdf']],
  scribes: [{ name: 'embedded' }],
} satisfies BuiltInMiner;
