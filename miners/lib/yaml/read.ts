/** Reads the top-level keys of YAML as people type it. Every value stays the text that was written. */
import { standardName, typeOf } from '../../../src/model/fields.js';
import type { FieldTypes } from '../../../src/model/fields.js';
import type { MinerContext } from '../../../src/model/miner.js';
import type { Entries } from '../typed-keys.js';
import { readSimpleYaml } from './simple.js';
import { mendTyped } from './typed.js';

let fullReader: Promise<typeof import('./full.js')> | undefined;

const MOST_LINES = 100_000;
const UNSPACED_KEY =
  /^(?<![\u2028\u2029])( *)([\p{L}_][\p{L}\p{M}\p{N}_ -]{0,63}):(?![ \t\xa0\u202f]|\/\/|$)(.*)$/gmu;
const FIRST_INDENT = /^( *)(?!---|%YAML)[^\s#]/m;

/**
 * Makes `author:joe`, which to YAML is one word, a key and its value. `dc:title: Dunes` is valid as
 * it stands, so a line with a spaced colon changes only where it starts with the name of a field.
 */
function spaceColons(text: string, types: FieldTypes): string {
  if (!/:\S/.test(text)) return text;
  const top = FIRST_INDENT.exec(text)?.[1];
  return text.replace(UNSPACED_KEY, (line, indent: string, key: string, rest: string) => {
    const isValid = /^[\w:.-]+:(\s|$)/.test(rest) && !typeOf(standardName(key, types), types);
    return indent !== top || isValid ? line : `${indent}${key}: ${rest}`;
  });
}

/** The YAML that a typed text stands for, line for line. */
export const asStrictYaml = (text: string, types: FieldTypes): string =>
  mendTyped(spaceColons(text, types), types);

/** `text` has `\n` line ends. A broken key is reported with its line and leaves the others readable. */
export async function readYaml(text: string, context: MinerContext): Promise<Entries> {
  if (text.length > MOST_LINES && text.split('\n', MOST_LINES + 1).length > MOST_LINES) {
    return { entries: [], errors: [`over the limit of ${MOST_LINES} lines of YAML`] };
  }
  const spaced = asStrictYaml(text, context.fields);
  const entries = context.limits.depth > 1 ? readSimpleYaml(spaced) : undefined;
  if (entries) return { entries, errors: [] };
  const { readFullYaml } = await (fullReader ??= import('./full.js'));
  return readFullYaml(spaced, context.limits);
}
