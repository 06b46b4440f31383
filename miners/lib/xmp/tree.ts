import { MetamineError } from '../../../src/model/errors.js';
import type { Limits } from '../../../src/model/limits.js';
import { referenceResolver, splitDoctype } from '../xml/doctype.js';
import { refuseDepth, refuseXml, resolveReferences } from '../xml/text.js';
import { LEFT_OUT, usualPrefix } from './names.js';

/** An element whose names have the usual prefix of their namespace. */
export interface XmpNode {
  key: string;
  attributes: [key: string, value: string][];
  children: XmpNode[];
  text: string;
}

/** The usual prefix for each written one that differs. The default namespace is under ''. */
type Renames = ReadonlyMap<string, string>;

const NAME = /[^\s<>/=!?"']+/y;
const ATTRIBUTE_START = /\s*[^\s<>/="']+\s*=\s*["']/y;
const TAG_END = /\s*\/?>/y;
const NO_RENAMES: Renames = new Map();

/** How many ill-formed properties are passed over before the rest of a packet is given up. */
const MOST_FAULTS = 8;

const isIllFormed = (error: unknown): error is MetamineError =>
  error instanceof MetamineError && error.code === 'BAD_INPUT';

function declare(renames: Renames, prefix: string, uri: string): Renames {
  const usual = usualPrefix(uri) ?? prefix;
  return (renames.get(prefix) ?? prefix) === usual ? renames : new Map(renames).set(prefix, usual);
}

function rename(name: string, renames: Renames): string {
  if (renames.size === 0) return name;
  const colon = name.indexOf(':');
  const usual = renames.get(name.slice(0, Math.max(colon, 0)));
  return usual ? `${usual}:${name.slice(colon + 1)}` : name;
}

/** Reads XML in one pass and jumps over the properties that are left out. */
class Scanner {
  readonly faults: MetamineError[] = [];
  readonly #text: string;
  readonly #resolve: (text: string) => string;
  readonly #depth: number;
  #at = 0;

  constructor(text: string, resolve: (text: string) => string, depth: number) {
    this.#text = text;
    this.#resolve = resolve;
    this.#depth = depth;
  }

  /** A node that holds the root element, as far as that can be read. */
  document(): XmpNode {
    const document: XmpNode = { key: '', attributes: [], children: [], text: '' };
    try {
      if (!/^\s*<|<rdf:RDF/.test(this.#text))
        refuseXml(this.#text, 0, 'it does not start with a tag');
      this.#textUpToTag();
      this.#element(document, NO_RENAMES, 1);
    } catch (error) {
      if (!isIllFormed(error)) throw error;
      this.faults.push(error);
    }
    return document;
  }

  #refuse(cause: string): never {
    const isCut = !this.#text.includes('>', this.#at);
    refuseXml(this.#text, this.#at, isCut ? 'it ends before its root element does' : cause);
  }

  #pass(mark: string): void {
    const found = this.#text.indexOf(mark, this.#at);
    if (found < 0) {
      this.#at = this.#text.length;
      this.#refuse(`${mark} is missing`);
    }
    this.#at = found + mark.length;
  }

  #match(pattern: RegExp): boolean {
    pattern.lastIndex = this.#at;
    if (!pattern.test(this.#text)) return false;
    this.#at = pattern.lastIndex;
    return true;
  }

  /** Moves past the `<` of the next opening or closing tag. */
  #textUpToTag(): string {
    const text = this.#text;
    for (let content = ''; ;) {
      const start = this.#at;
      this.#pass('<');
      const at = this.#at;
      content += this.#resolve(text.slice(start, at - 1));
      if (text[at] === '?') this.#pass('?>');
      else if (text[at] !== '!') return content;
      else if (text.startsWith('![CDATA[', at)) {
        this.#pass(']]>');
        content += text.slice(at + 8, this.#at - 3);
      } else this.#pass('-->');
    }
  }

  #attributes(into: XmpNode['attributes'], outer: Renames): Renames {
    let renames = outer;
    const text = this.#text;
    for (let start = this.#at; this.#match(ATTRIBUTE_START); start = this.#at) {
      const name = text.slice(start, text.indexOf('=', start)).trim();
      const valueStart = this.#at;
      // A value may be a whole picture in base64, which indexOf passes far faster than a pattern.
      this.#pass(text.charAt(valueStart - 1));
      const value = this.#resolve(text.slice(valueStart, this.#at - 1));
      if (name.startsWith('xmlns')) renames = declare(renames, name.slice(6), value);
      else if (name.includes(':')) into.push([name, value]);
    }
    if (renames.size > 0) for (const pair of into) pair[0] = rename(pair[0], renames);
    return renames;
  }

  /** Jumps to the closing tag, unless an element of the same name lies inside. */
  #skipContent(name: string): void {
    const next = this.#text.indexOf(`${name}>`, this.#at);
    if (next < 0 || !this.#text.startsWith('</', next - 2)) return;
    if (!this.#text.slice(this.#at, next).includes(`<${name}`)) this.#at = next - 2;
  }

  /** An ill-formed property is left out whole, and reading goes on behind its closing tag. */
  #property(parent: XmpNode, renames: Renames, level: number): void {
    const start = this.#at;
    const count = parent.children.length;
    try {
      this.#element(parent, renames, level);
    } catch (error) {
      parent.children.length = count;
      this.#at = start;
      const closer = this.#match(NAME) && `</${this.#text.slice(start, this.#at)}>`;
      if (!isIllFormed(error) || this.faults.length >= MOST_FAULTS) throw error;
      if (!closer || !this.#text.includes(closer, start)) throw error;
      this.faults.push(error);
      this.#pass(closer);
    }
  }

  #element(parent: XmpNode, outer: Renames, level: number): void {
    if (level > this.#depth) refuseDepth(this.#depth);
    const text = this.#text;
    const start = this.#at;
    if (!this.#match(NAME)) this.#refuse('a tag has no name');
    const name = text.slice(start, this.#at);
    const attributes: XmpNode['attributes'] = [];
    const renames = text[this.#at] === '>' ? outer : this.#attributes(attributes, outer);
    const node: XmpNode = { key: rename(name, renames), attributes, children: [], text: '' };
    if (!this.#match(TAG_END)) this.#refuse(`the tag <${name.slice(0, 80)}> is malformed`);
    parent.children.push(node);
    if (text[this.#at - 2] === '/') return;
    if (LEFT_OUT.test(node.key)) this.#skipContent(name);
    for (node.text = this.#textUpToTag(); text[this.#at] !== '/'; this.#textUpToTag()) {
      if (node.key === 'rdf:Description') this.#property(node, renames, level + 1);
      else this.#element(node, renames, level + 1);
    }
    const isNamed = text.startsWith(name, this.#at + 1);
    if (isNamed) this.#at += name.length + 1;
    if (!isNamed || !this.#match(TAG_END)) this.#refuse(`expected </${name.slice(0, 80)}>`);
  }
}

/** Is told why a packet is ill-formed. */
export type Report = (cause: string) => void;

/** The tree of a packet. A bare `&`, which some programs write, stays as text. */
export function scanPacket(text: string, limits: Limits, report?: Report): XmpNode {
  const { body, entities } = splitDoctype(text);
  const resolve =
    body === text ? resolveReferences : referenceResolver(body, entities, limits.value);
  const scanner = new Scanner(body, resolve, limits.depth);
  const document = scanner.document();
  const [fault] = scanner.faults;
  if (!fault) return document;
  if (!report) throw fault;
  report(fault.message);
  return document;
}
