import type { TextFormat } from '../../src/model/text-format.js';
import { looksLikeText } from '../../src/text/looks-like-text.js';

const TEXT_TYPE = /^(?:text\/|application\/(?:json|yaml|octet-stream)$)/;
/** Files of unknown type are looked into, unless their names show them to be binary. */
const BINARY =
  /^(?:a|bin|class|db|dll|dmg|dylib|exe|img|iso|ko|mo|node|o|otf|pack|pyc|qcow2|rlib|so|sqlite3?|ttf|vmdk|wasm|woff)$/;
/** Text that nobody reads: drawing commands, and maps of compiled code. */
const CODE_FOR_MACHINES = /^(?:%!PS|%PDF-|\{"version":3,)/;

export default {
  order: 100,
  version: 1,
  matches: ({ mime, extension }) =>
    TEXT_TYPE.test(mime) && !(mime === 'application/octet-stream' && BINARY.test(extension)),
  confirms: (head) =>
    looksLikeText(head) && !CODE_FOR_MACHINES.test(head.toString('latin1', 0, 16)),
} satisfies TextFormat;
