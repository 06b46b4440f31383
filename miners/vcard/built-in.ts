import type { TextFormat } from '../../src/model/text-format.js';
import { looksLikeText } from '../../src/text/looks-like-text.js';

export default {
  order: 45,
  version: 1,
  matches: ({ mime }) => /^text\/(?:vcard|calendar|plain)$/.test(mime),
  // Genetic variants are called .vcf too.
  confirms: (head) =>
    /^\W*BEGIN:V(?:CARD|CALENDAR)/i.test(head.toString('latin1', 0, 128).replaceAll('\0', '')) &&
    looksLikeText(head),
} satisfies TextFormat;
