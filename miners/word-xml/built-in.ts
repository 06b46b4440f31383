import type { TextFormat } from '../../src/model/text-format.js';

/** A Word document as one XML file, which is often called `.doc`. */
export default {
  order: 48,
  version: 1,
  matches: ({ mime }) => mime === 'application/xml',
  confirms: (head) =>
    /progid="Word\.Document"|<w:wordDocument\s/.test(
      head.toString('latin1', 0, 1024).replaceAll('\0', ''),
    ),
} satisfies TextFormat;
