/** The yaml package, held to the limits. */
import { Composer, isAlias, isMap, isScalar, Lexer, Parser } from 'yaml';
import type { CST, Document, ParsedNode } from 'yaml';
import { MetamineError } from '../../../src/model/errors.js';
import type { Limits } from '../../../src/model/limits.js';
import type { Raw, RawValue } from '../../../src/model/record.js';
import { putKey } from '../typed-keys.js';
import { plainValue } from './simple.js';

/** The parser keeps some hundred bytes for each token, so the size of the text is no bound. */
const MOST_TOKENS = 200_000;
/** What a value counts for besides its characters, so that repeating empty ones is not free. */
const VALUE_WEIGHT = 10;

/** A fault at an offset of the text. */
export class YamlFault extends MetamineError {
  constructor(
    readonly offset: number,
    message: string,
    code: 'BAD_INPUT' | 'LIMIT' = 'BAD_INPUT',
  ) {
    super(code, message);
  }
}

const tooDeep = (offset: number, { depth }: Limits): YamlFault =>
  new YamlFault(offset, `nested more than ${depth} levels deep (limits.depth)`, 'LIMIT');

/** Parses with every scalar as text. Syntax faults stay in each document's `errors`. */
export function parseDocuments(text: string, limits: Limits): Document.Parsed[] {
  const parser = new Parser();
  const tokens: CST.Token[] = [];
  let count = 0;
  for (const lexeme of new Lexer().lex(text)) {
    tokens.push(...parser.next(lexeme));
    // The stack also holds the document and the scalar being read.
    if (parser.stack.length > limits.depth + 2) throw tooDeep(parser.offset - 1, limits);
    if (++count > MOST_TOKENS) {
      throw new YamlFault(parser.offset, `over the limit of ${MOST_TOKENS} YAML tokens`, 'LIMIT');
    }
  }
  tokens.push(...parser.end());
  const composer = new Composer({ schema: 'failsafe', uniqueKeys: false, resolveKnownTags: false });
  return [...composer.compose(tokens)];
}

/** Turns nodes into values, in document order. An alias is charged for all that it stands for. */
export class ValueReader {
  readonly #limits: Limits;
  readonly #anchors = new Map<string, { value: RawValue; weight: number; height: number }>();
  #weight = 0;
  #repeated = 0;
  #deepest = 0;

  constructor(limits: Limits) {
    this.#limits = limits;
  }

  key(node: ParsedNode, depth: number): string {
    if (!isScalar(node)) throw new YamlFault(node.range[0], 'a key must be text; quote the value');
    this.value(node, depth);
    return node.source;
  }

  /** `depth` counts the collections around `node`. */
  value(node: ParsedNode | null, depth: number): RawValue {
    if (!node) return null;
    if (isAlias(node)) return this.#repeat(node.source, node.range[0], depth);
    const [weight, deepest] = [this.#weight, this.#deepest];
    this.#deepest = depth;
    const value = this.#content(node, depth);
    if (node.anchor) {
      const height = this.#deepest - depth;
      this.#anchors.set(node.anchor, { value, weight: this.#weight - weight, height });
    }
    this.#deepest = Math.max(deepest, this.#deepest);
    return value;
  }

  #reach(depth: number, offset: number): void {
    if (depth > this.#limits.depth) throw tooDeep(offset, this.#limits);
    this.#deepest = Math.max(this.#deepest, depth);
  }

  #repeat(name: string, offset: number, depth: number): RawValue {
    const anchor = this.#anchors.get(name);
    this.#repeated += anchor?.weight ?? 0;
    if (this.#repeated > this.#limits.value) {
      const message = `aliases expand past the limit of ${this.#limits.value} bytes (limits.value)`;
      throw new YamlFault(offset, message, 'LIMIT');
    }
    if (!anchor) {
      throw new YamlFault(offset, 'a value that starts with * is an alias of nothing; quote it');
    }
    this.#reach(depth + anchor.height, offset);
    this.#weight += anchor.weight;
    return anchor.value;
  }

  #content(
    node: Exclude<ParsedNode, { source: string; resolve: unknown }>,
    depth: number,
  ): RawValue {
    this.#weight += VALUE_WEIGHT;
    if (isScalar(node)) {
      if (node.tag?.startsWith('!')) {
        throw new YamlFault(node.range[0], 'YAML drops a first word that starts with !; quote it');
      }
      const text = node.source;
      this.#weight += text.length;
      return node.type === 'PLAIN' && !node.tag ? plainValue(text) : text;
    }
    this.#reach(depth + 1, node.range[0]);
    if (!isMap(node)) return node.items.map((item) => this.value(item, depth + 1));
    const mapping: Raw = {};
    for (const pair of node.items) {
      const key = this.key(pair.key, depth + 1);
      if (Object.hasOwn(mapping, key)) {
        throw new YamlFault(pair.key.range[0], `the key "${key.slice(0, 80)}" is repeated`);
      }
      putKey(mapping, key, this.value(pair.value, depth + 1));
    }
    return mapping;
  }
}
