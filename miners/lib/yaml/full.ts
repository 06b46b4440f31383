/** Any YAML, JSON included. Where the text is broken, each top-level key is read by itself. */
import { isMap, isScalar } from 'yaml';
import type { Document, ErrorCode } from 'yaml';
import type { Limits } from '../../../src/model/limits.js';
import type { Entries } from '../typed-keys.js';
import { parseDocuments, ValueReader, YamlFault } from './tree.js';

/** A longer text was not typed, and reading it key by key would not be quick. */
const LONGEST_RECOVERY = 65_536;
/** With this many faults a text is no YAML, and the rest of it is not read. */
const MOST_FAULTS = 100;
const NOT_A_KEY = 'expected "key: value"';

/** The slips that people make, in their words rather than those of the YAML grammar. */
const CAUSES: Partial<Record<ErrorCode, string>> = {
  BLOCK_AS_IMPLICIT_KEY: 'a value that holds ": " must be in quotes',
  MULTILINE_IMPLICIT_KEY: NOT_A_KEY,
  TAB_AS_INDENT: 'indented with a tab; use spaces',
  BAD_SCALAR_START: 'a value that starts with this character must be in quotes',
};

/** Numbers the lines of rising offsets in one pass. */
function lineCounter(text: string, firstLine: number): (offset: number) => number {
  let line = firstLine;
  let end = text.indexOf('\n');
  return (offset) => {
    for (; end >= 0 && end < offset; end = text.indexOf('\n', end + 1)) line++;
    return line;
  };
}

function describe(fault: unknown, text: string, firstLine: number): string {
  if (!(fault instanceof YamlFault)) throw fault;
  // What is never closed is noticed past the end of the text.
  const offset = Math.min(fault.offset, text.trimEnd().length);
  return `line ${lineCounter(text, firstLine)(offset)}: ${fault.message}`;
}

function syntaxFaultOf(documents: Document.Parsed[]): YamlFault | undefined {
  const error = documents.find(({ errors }) => errors.length > 0)?.errors[0];
  if (!error) return undefined;
  const remedy = error.message.startsWith('Flow ')
    ? '; if it is text, put the value in quotes'
    : '';
  return new YamlFault(error.pos[0], CAUSES[error.code] ?? error.message.slice(0, 200) + remedy);
}

class EntryReader {
  readonly found: Entries = { entries: [], errors: [] };
  readonly #values: ValueReader;

  constructor(limits: Limits) {
    this.#values = new ValueReader(limits);
  }

  read(documents: Document.Parsed[], text: string, firstLine: number): void {
    const { entries, errors } = this.found;
    const lineOf = lineCounter(text, firstLine);
    for (const { contents } of documents) {
      if (!contents || (isScalar(contents) && contents.source === '')) continue;
      if (!isMap(contents)) {
        errors.push(`line ${lineOf(contents.range[0])}: ${NOT_A_KEY}`);
        continue;
      }
      for (const pair of contents.items) {
        try {
          const key = this.#values.key(pair.key, 1);
          const value = this.#values.value(pair.value, 1);
          entries.push({ key, value, line: lineOf(pair.key.range[0]) });
        } catch (fault) {
          if (!(fault instanceof YamlFault)) throw fault;
          // Past the limit every further alias is refused, which one message covers.
          if (fault.code === 'LIMIT' && errors.at(-1)?.endsWith(fault.message)) continue;
          errors.push(describe(fault, text, firstLine));
          if (errors.length >= MOST_FAULTS) return;
        }
      }
    }
  }
}

/** Before each line that starts a top-level key: not indented, and no comment, item or bracket. */
const KEY_START = /(?<=\n)(?![\s#\]}]|-\s|$)/;

function readEachKey(text: string, limits: Limits): Entries {
  const reader = new EntryReader(limits);
  const { errors } = reader.found;
  const lineOf = lineCounter(text, 1);
  let offset = 0;
  for (const part of text.split(KEY_START)) {
    const line = lineOf(offset);
    offset += part.length;
    try {
      const documents = parseDocuments(part, limits);
      const fault = syntaxFaultOf(documents);
      if (fault) throw fault;
      reader.read(documents, part, line);
    } catch (fault) {
      errors.push(describe(fault, part, line));
      if (errors.length >= MOST_FAULTS) break;
    }
  }
  return reader.found;
}

export function readFullYaml(text: string, limits: Limits): Entries {
  let fault: unknown;
  try {
    const documents = parseDocuments(text, limits);
    fault = syntaxFaultOf(documents);
    if (!fault) {
      const reader = new EntryReader(limits);
      reader.read(documents, text, 1);
      return reader.found;
    }
  } catch (refusal) {
    fault = refusal;
  }
  const cause = describe(fault, text, 1);
  // JSON has no lines that stand alone.
  if (text.length > LONGEST_RECOVERY || /^\s*[{[]/.test(text))
    return { entries: [], errors: [cause] };
  const { entries, errors } = readEachKey(text, limits);
  return { entries, errors: errors.length > 0 ? errors : [cause] };
}
