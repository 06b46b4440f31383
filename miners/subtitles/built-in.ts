import type { TextFormat } from '../../src/model/text-format.js';
import { looksLikeText } from '../../src/text/looks-like-text.js';

export default {
  order: 40,
  version: 1,
  matches: ({ mime, extension }) =>
    /^(?:text\/plain|application\/octet-stream)$/.test(mime) &&
    /^(?:srt|vtt|sbv|sub|ass|ssa|lrc|smi|sami)$/.test(extension),
  confirms: looksLikeText,
} satisfies TextFormat;
