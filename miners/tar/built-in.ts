import type { TextFormat } from '../../src/model/text-format.js';
import { isTarHeader } from './header.js';

export default {
  order: 20,
  version: 1,
  hasMembers: true,
  matches: ({ mime, extension }) =>
    mime === 'application/x-tar' ||
    (/^application\/(?:octet-stream|gzip)$/.test(mime) &&
      /^(?:|tgz|gz|ova|gem|cbt|bak|backup)$/.test(extension)),
  confirms: (head, { mime }) => mime === 'application/x-tar' || isTarHeader(head),
} satisfies TextFormat;
