import { readFileSync } from 'node:fs';
import { isMap, isNode, isScalar, LineCounter, parseDocument, visit } from 'yaml';
import type { Document } from 'yaml';
import { MetamineError, reasonOf } from '../model/errors.js';
import { decodeText } from '../model/text.js';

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

/** Parses a YAML or JSON config file. */
export function readConfigFile(file: string): ConfigSource {
  try {
    const lineCounter = new LineCounter();
    const document = parseDocument(decodeText(readFileSync(file)), {
      lineCounter,
      prettyErrors: false,
      merge: true,
    });
    const [fault] = [...document.errors, ...document.warnings];
    if (fault) throw new Error(`line ${lineCounter.linePos(fault.pos[0]).line}: ${fault.message}`);
    visit(document, {
      Scalar(_, node) {
        // YAML would make 7 of `007`, 1.1 of `1.10`, and null of the folder `~`.
        const misread =
          typeof node.value === 'number' ? String(node.value) !== node.source : node.source === '~';
        if (misread) node.value = node.source;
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
    const reason = reasonOf(error).replace(
      /^Unresolved alias.*: (.*)/,
      'put quotes around the pattern *$1',
    );
    throw new MetamineError('CONFIG', `config ${file}: ${reason}`, { cause: error });
  }
}
