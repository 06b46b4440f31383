import type { TextFormat } from '../../src/model/text-format.js';
import { looksLikeText } from '../../src/text/looks-like-text.js';

export default {
  order: 60,
  version: 1,
  matches: ({ mime, extension }) =>
    mime === 'application/json' ||
    (mime === 'text/plain' && /^(?:json[5cl]|ndjson|geojson|jsonld|ipynb|har)$/.test(extension)),
  confirms: looksLikeText,
} satisfies TextFormat;
