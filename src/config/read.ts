import { readFileSync } from 'node:fs';
import { isMap, isNode, isScalar, LineCounter, parseDocument, visit } from 'yaml';
import type { Document, ErrorCode } from 'yaml';
import { osPath } from '../fs/paths.js';
import { isMissing, MetamineError, reasonOf } from '../model/errors.js';
import { decodeText } from '../text/decode.js';

/** A config as it was given, before any check. */
export interface ConfigSource {
  data: unknown;
  file?: string;
  /** The line of a key, or of the nearest key above it. */
  lineOf?: (path: readonly PropertyKey[]) => number | undefined;
}

function offsetOf(document: Document, path: readonly PropertyKey[]): number | undefined {
  if (path.length === 0) return undefined;
  const parent = document.getIn(path.slice(0, -1), true);
  const node = isMap(parent)
    ? parent.items.find(({ key }) => isScalar(key) && String(key.value) === path.at(-1))?.key
    : document.getIn(path, true);
  return (isNode(node) ? node.range?.[0] : undefined) ?? offsetOf(document, path.slice(0, -1));
}

/** Patterns often start with `*` or `!`, which YAML takes for an alias or a tag. */
const QUOTE_IT = 'put quotes around a value that starts with * or !';

const REMEDIES: Partial<Record<ErrorCode, string>> = {
  BAD_ALIAS: QUOTE_IT,
  TAG_RESOLVE_FAILED: QUOTE_IT,
  TAB_AS_INDENT: 'indent with spaces',
  MULTILINE_IMPLICIT_KEY: 'put a colon and a plain space after a key, and # before a comment',
  DUPLICATE_KEY: 'remove one of the two',
  BAD_DQ_ESCAPE: 'put text with a backslash in single quotes',
};

/** Parses a YAML or JSON config file. */
export function readConfigFile(file: string): ConfigSource {
  try {
    const lineCounter = new LineCounter();
    const document = parseDocument(decodeText(readFileSync(osPath(file))), {
      lineCounter,
      prettyErrors: false,
      merge: true,
    });
    const refuse = (offset: number, cause: string, remedy?: string): never => {
      const { line } = lineCounter.linePos(offset);
      throw new Error(`line ${line}: ${cause}${remedy ? `; ${remedy}` : ''}`);
    };
    const [fault] = [...document.errors, ...document.warnings];
    if (fault?.code === 'MULTIPLE_DOCS')
      refuse(fault.pos[0], 'a second document starts here', 'remove the ---');
    if (fault) refuse(fault.pos[0], fault.message, REMEDIES[fault.code]);
    visit(document, {
      Alias(_, node) {
        if (!node.resolve(document))
          refuse(node.range?.[0] ?? 0, `*${node.source} names no anchor`, QUOTE_IT);
      },
      Scalar(_, node) {
        // YAML would make 7 of `007`, 1.1 of `1.10`, and null of the folder `~`.
        const misread =
          typeof node.value === 'number' ? String(node.value) !== node.source : node.source === '~';
        if (misread && !file.endsWith('.json')) node.value = node.source;
      },
    });
    return {
      file,
      data: (document.toJS() as unknown) ?? {},
      lineOf(path) {
        const offset = offsetOf(document, path);
        return offset === undefined ? undefined : lineCounter.linePos(offset).line;
      },
    };
  } catch (error) {
    const reason = isMissing(error)
      ? 'no such file; check the path, or write one with: metamine init --config FILE'
      : reasonOf(error);
    throw new MetamineError('CONFIG', `config ${file}: ${reason}`, { cause: error });
  }
}
