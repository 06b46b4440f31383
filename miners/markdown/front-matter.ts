import { MetamineError } from '../../src/model/errors.js';
import { standardName, typeOf } from '../../src/model/fields.js';
import type { FieldTypes } from '../../src/model/fields.js';
import type { MinedFile, MinerContext } from '../../src/model/miner.js';
import { decodeText, wideEncodingOf } from '../../src/model/text.js';
import { readEntries } from '../shared/entries.js';
import type { Reading } from '../shared/entries.js';
import { readYaml } from '../shared/yaml.js';

/** These also match undecoded bytes, so that the encoding of the body cannot spoil the keys. */
const OPENING = /^(?:\xef\xbb\xbf)*[ \t\r\n]*---[ \t]*(?=[\r\n])/;
const CLOSING = /[\r\n](?:-{3,}|\.\.\.)[ \t]*[\r\n]/;
const KEY = /^ *["']?([\p{L}_][\p{L}\p{M}\p{N}_ .-]{0,63})["']?:/gmu;
const FIRST_READ = 4096;

interface Block {
  /** From the start of the file up to the closing line, or as far as was read. */
  text: string;
  closed: boolean;
}

function blockIn(bytes: Buffer, isWhole: boolean): Block | undefined {
  const isWide = wideEncodingOf(bytes) !== undefined;
  const view = (isWide ? decodeText(bytes) : bytes.toString('latin1')) + (isWhole ? '\n' : '');
  const opened = OPENING.exec(view)?.[0].length;
  if (opened === undefined) return undefined;
  const length = view.slice(opened).search(CLOSING);
  if (length < 0)
    return { text: view.replace(/^\xef\xbb\xbf/, '').replace(/\r\n?/g, '\n'), closed: false };
  const end = opened + length + 1;
  return { text: isWide ? view.slice(0, end) : decodeText(bytes.subarray(0, end)), closed: true };
}

const bodyOf = (block: Block): string => block.text.replace(OPENING, '');

/** Whether the first line after the opening one is a key. Below a rule comes a blank line, or prose. */
function startsWithKey(block: Block, types?: FieldTypes): boolean {
  const line = /^\n(?:#.*\n)*(.*)/.exec(bodyOf(block))?.[1] ?? '';
  return types ? namesField(line, types) : line.search(KEY) === 0;
}

function namesField(text: string, types: FieldTypes): boolean {
  for (const [, key = ''] of text.matchAll(KEY)) {
    if (typeOf(standardName(key, types), types)) return true;
  }
  return false;
}

function findBlock(file: MinedFile, { fields, limits }: MinerContext): Block | undefined {
  for (let wanted = FIRST_READ; ; wanted *= 16) {
    const length = Math.min(wanted, limits.block);
    const isWhole = length >= file.size;
    const block = blockIn(file.read(0, length), isWhole);
    if (!block || block.closed) return block;
    if (isWhole || length === limits.block) {
      if (!startsWithKey(block, fields)) return undefined;
      if (isWhole) {
        throw new MetamineError(
          'BAD_INPUT',
          'line 1: the front matter is never closed; end it with a line of ---',
        );
      }
      throw new MetamineError(
        'LIMIT',
        `the front matter is over the limit of ${length} bytes (limits.block)`,
      );
    }
    if (length > FIRST_READ && !startsWithKey(block)) return undefined;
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
  const isProse =
    found.errors.length > 0 &&
    !(startsWithKey(block) && namesField(block.text, context.fields)) &&
    !(found.entries.length > found.errors.length && namesField(block.text, context.fields));
  return isProse ? undefined : readEntries(found, context.fields);
}
