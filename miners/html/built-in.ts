import type { BuiltInMiner } from '../../src/model/built-in.js';

export default {
  order: 60,
  reads: 'Web pages and SVG',
  text: { version: 1 },
  ignoresFields: 'always',
  types: {
    'image/svg+xml': 'svg',
    'text/html': 'html htm shtml xhtml',
  },
  rootElements: [
    [/^<(?:!doctype\s+html|html|head)[\s>]/i, 'text/html'],
    [/^<(?:!doctype\s+svg|(?:svg:)?svg)[\s>]/i, 'image/svg+xml'],
  ],
} satisfies BuiltInMiner;
