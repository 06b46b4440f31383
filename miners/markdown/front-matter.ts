import { MetamineError } from '../../src/model/errors.js';
import { standardName, typeOf } from '../../src/model/fields.js';
import type { FieldTypes } from '../../src/model/fields.js';
import type { MinedFile, MinerContext } from '../../src/model/miner.js';
import { decodeFile, decodeText, wideEncodingOf } from '../../src/text/decode.js';
import { readEntries, withDecodingFaults } from '../lib/typed-keys.js';
import type { Reading } from '../lib/typed-keys.js';
import { readYaml } from '../lib/yaml/read.js';

/** These also match undecoded bytes, so that the encoding of the body cannot spoil the keys. */
export const OPENING = /^(?:\xef\xbb\xbf)*[ \t\r\n]*---[ \t]*(?=[\r\n])/;
export const CLOSING = /[\r\n](?:-{3,}|\.\.\.)[ \t]*[\r\n]/;
const KEY = /^ *["']?([\p{L}_][\p{L}\p{M}\p{N}_ .-]{0,63})["']?:/u;
const FIRST_READ = 4096;
const NEVER_CLOSED = 'line 1: the front matter is never closed; end it with a line of ---';

interface Block {
  /** From the start of the file up to the closing line, or as far as was read. */
  text: string;
  closed: boolean;
  /** The lines that could not be decoded. */
  faults?: string[];
}

function blockIn(bytes: Buffer, isWhole: boolean, context: MinerContext): Block | undefined {
  const isWide = wideEncodingOf(bytes) !== undefined;
  const view = (isWide ? decodeText(bytes) : bytes.toString('latin1')) + (isWhole ? '\n' : '');
  const opened = OPENING.exec(view)?.[0].length;
  if (opened === undefined) return undefined;
  const length = view.slice(opened).search(CLOSING);
  if (length < 0)
    return { text: view.replace(/^\xef\xbb\xbf/, '').replace(/\r\n?/g, '\n'), closed: false };
  const end = opened + length + 1;
  if (isWide) return { text: view.slice(0, end), closed: true };
  return { ...decodeFile(bytes.subarray(0, end), context), closed: true };
}

/**
 * Whether a line reads as a key rather than as a sentence with a colon: the name of a field, or one
 * word that starts in lower case.
 */
function isKeyLine(line: string, types: FieldTypes): boolean {
  const key = KEY.exec(line)?.[1];
  if (key === undefined) return false;
  return /^\p{Ll}\S*$/u.test(key) || typeOf(standardName(key, types), types) !== undefined;
}

/** Below a rule comes a blank line or prose; below the start of front matter, a key. */
function startsWithKey({ text }: Block, types: FieldTypes): boolean {
  const [, ...lines] = text.replace(OPENING, '').split('\n', 100);
  return isKeyLine(lines.find((line) => !line.startsWith('#')) ?? '', types);
}

function findBlock(file: MinedFile, context: MinerContext): Block | undefined {
  const { limits } = context;
  for (let wanted = FIRST_READ; ; wanted *= 16) {
    const length = Math.min(wanted, limits.block);
    const isWhole = length >= file.size;
    const block = blockIn(file.read(0, length), isWhole, context);
    if (!block || block.closed) return block;
    const isLast = isWhole || length === limits.block;
    if ((isLast || wanted > FIRST_READ) && !startsWithKey(block, context.fields)) return undefined;
    if (isWhole) throw new MetamineError('BAD_INPUT', NEVER_CLOSED);
    if (isLast) {
      const message = `the front matter is over the limit of ${length} bytes (limits.block)`;
      throw new MetamineError('LIMIT', message);
    }
  }
}

/** The YAML between the two lines of `---` that start a file. Text between two rules gives nothing. */
export async function readFrontMatter(
  file: MinedFile,
  context: MinerContext,
): Promise<Reading | undefined> {
  const block = findBlock(file, context);
  if (!block) return undefined;
  // Blanking the opening line keeps the numbers of the others.
  const found = await readYaml(block.text.replace(/[ \t]*---[ \t]*/, ''), context);
  const reading = readEntries(found, context.fields);
  const isMostlyKeys = found.entries.length > found.errors.length;
  const isFrontMatter =
    found.errors.length === 0 ||
    startsWithKey(block, context.fields) ||
    (isMostlyKeys && Object.keys(reading.fields).length > 0);
  return isFrontMatter ? withDecodingFaults(reading, block.faults ?? []) : undefined;
}
