import { createRequire } from 'node:module';
import type * as FastXml from 'fast-xml-parser';
import { messageOf, MetamineError } from '../../../src/model/errors.js';
import type { Limits } from '../../../src/model/limits.js';
import { referenceResolver, splitDoctype } from './doctype.js';
import { refuseDepth, refuseXml, xmlText } from './text.js';

export interface XmlElement {
  /** As written, with its prefix. */
  name: string;
  local: string;
  /** The namespace URI, or empty. */
  namespace: string;
  /** By name as written. The object has no prototype. */
  attributes: Record<string, string>;
  children: XmlElement[];
  /** The element's own text and CDATA, untrimmed. Mere indentation of children gives none. */
  text: string;
}

// The package's CommonJS bundle is one file, which loads several times faster than its modules.
const { XMLParser, XMLValidator } = createRequire(import.meta.url)(
  'fast-xml-parser',
) as typeof FastXml;

/** Put before every name, as the parser refuses or renames `constructor` and its like. */
const MARK = '<';

/** One key: `#text`, `#cdata` or a marked name. Attributes are under `:@`. */
interface ParsedNode {
  '#text'?: string;
  '#cdata'?: ParsedNode[];
  ':@'?: Record<string, string>;
  [name: `${typeof MARK}${string}`]: ParsedNode[] | undefined;
}

const OPTIONS: FastXml.X2jOptions = {
  preserveOrder: true,
  ignoreAttributes: false,
  attributeNamePrefix: MARK,
  transformTagName: (name) => (name.startsWith(MARK) ? name : MARK + name),
  parseTagValue: false,
  trimValues: false,
  processEntities: false,
  cdataPropName: '#cdata',
  ignoreDeclaration: true,
  ignorePiTags: true,
  jPath: false,
};

interface Scope {
  declared: Record<string, string>;
  outer?: Scope;
}

function namespaceOf(attribute: string, scope: Scope | undefined): string {
  return scope ? (scope.declared[attribute] ?? namespaceOf(attribute, scope.outer)) : '';
}

function toElement(
  node: ParsedNode,
  resolve: (text: string) => string,
  outer?: Scope,
): XmlElement | undefined {
  if (node['#text'] !== undefined) return undefined;
  const key = Object.keys(node).find((name): name is `<${string}` => name.startsWith(MARK));
  if (!key) return undefined;
  const attributes = Object.create(null) as Record<string, string>;
  for (const [name, value] of Object.entries(node[':@'] ?? {})) {
    attributes[name.slice(1)] = resolve(value.replace(/[\t\n]/g, ' '));
  }
  const scope = { declared: attributes, outer };
  const children: XmlElement[] = [];
  let text = '';
  for (const part of node[key] ?? []) {
    const child = toElement(part, resolve, scope);
    if (child) children.push(child);
    else text += part['#cdata']?.[0]?.['#text'] ?? resolve(part['#text'] ?? '');
  }
  if (children.length > 0 && !text.trim()) text = '';
  const name = key.slice(1);
  const colon = name.indexOf(':');
  const namespace = namespaceOf(colon < 0 ? 'xmlns' : `xmlns:${name.slice(0, colon)}`, scope);
  return { name, local: name.slice(colon + 1), namespace, attributes, children, text };
}

function validate(body: string): void {
  const verdict = XMLValidator.validate(body);
  if (verdict === true) return;
  const { msg, line } = verdict.err;
  // With several elements left open, the validator lists them all and names line 1.
  if (msg.startsWith("Invalid '[")) refuseXml(body, body.length, 'it ends inside an element');
  throw new MetamineError('BAD_INPUT', `line ${line}: ill-formed XML: ${msg.slice(0, 200)}`);
}

/** By the depth that they allow. */
const parsers = new Map<number, FastXml.XMLParser>();

function parseNodes(body: string, depth: number): ParsedNode[] {
  const parser = parsers.get(depth) ?? new XMLParser({ ...OPTIONS, maxNestedTags: depth - 1 });
  parsers.set(depth, parser);
  try {
    return parser.parse(body) as ParsedNode[];
  } catch (error) {
    if (messageOf(error).includes('nested tags')) refuseDepth(depth);
    return refuseXml(body, body.length, messageOf(error).slice(0, 200));
  }
}

/** The root element of a document. Ill-formed XML throws, naming the cause and the line. */
export function parseXml(source: Buffer | string, limits: Limits): XmlElement {
  const text = xmlText(source, true);
  // People paste a declaration below a blank line, where the validator would refuse it.
  const { body, entities } = splitDoctype(text.replace(/^(\s+)<\?xml\s[^>\n]*\?>/, '$1'));
  validate(body);
  const resolve = referenceResolver(body, entities, limits.value);
  const [root, second] = parseNodes(body, limits.depth).flatMap(
    (node) => toElement(node, resolve) ?? [],
  );
  if (!root || second) refuseXml(body, body.length, 'it needs exactly one root element');
  return root;
}
