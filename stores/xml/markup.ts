/** Strict reading of XML's parts. What passes here is copied into the store's file as it is. */
import { fromBytes, toBytes } from '../lib/sorted-file/layout.js';
import type { Bytes } from '../lib/sorted-file/layout.js';
import type { Scanner } from '../lib/sorted-file/scanner.js';
import { ENTITIES, fitsXml, isName } from './syntax.js';

const S = '[ \\t\\r\\n]';
const NAME = '[\\w:.\\x80-\\xff-]+';
const VALUE = `(?:"[^<"]*"|'[^<']*')`;
const START_TAG = new RegExp(`<(${NAME})((?:${S}+${NAME}${S}*=${S}*${VALUE})*)${S}*(/?)>`, 'y');
const END_TAG = new RegExp(`</(${NAME})${S}*>`, 'y');
const ATTRIBUTE = new RegExp(`(${NAME})${S}*=${S}*(${VALUE})`, 'g');
const ASIDE = new RegExp(`<!--([^]*?)-->|<\\?(${NAME})(?:${S}[^]*?)?\\?>`, 'y');
const CDATA = /<!\[CDATA\[([^]*?)\]\]>/y;
const TEXT = /[^<]*/y;
const PLAIN_NAME = /^[A-Za-z_][\w.-]*$/;
const REFERENCE = /&(?:#(\d+);|#x([\da-fA-F]+);|(\w+);)?/g;
// eslint-disable-next-line no-control-regex
const FORBIDDEN_BYTES = /[\0-\x08\x0b\x0c\x0e-\x1f]|\xef\xbf[\xbe\xbf]/;
const DEEPEST = 200;

export interface Tag {
  readonly name: Bytes;
  /** The attributes as they were written. */
  readonly source: Bytes;
  readonly attributes: ReadonlyMap<Bytes, Bytes> | undefined;
  /** The namespace prefixes that are declared at this tag. */
  readonly prefixes: readonly Bytes[];
  readonly isEmpty: boolean;
}

/** The text from `start` to here, which must hold only characters of XML. */
export function checkedSince(scanner: Scanner, start: number): Bytes {
  const text = scanner.since(start);
  const at = text.search(FORBIDDEN_BYTES);
  return at < 0 ? text : scanner.fail('XML does not allow this control character', start + at);
}

function resolve(scanner: Scanner, text: Bytes): Bytes {
  if (!text.includes('&')) return text;
  return text.replace(REFERENCE, (all, decimal?: string, hex?: string, entity?: string) => {
    const point = decimal ? Number(decimal) : parseInt(hex ?? '', 16);
    const char = point <= 0x10ffff ? String.fromCodePoint(point) : ENTITIES.get(entity ?? '');
    if (char && fitsXml(char)) return toBytes(char);
    return scanner.fail(`${all.slice(0, 40)} is not a reference that XML knows; write & as &amp;`);
  });
}

function checkName(scanner: Scanner, name: Bytes, prefixes: readonly Bytes[]): void {
  if (PLAIN_NAME.test(name)) return;
  const parts = name.split(':');
  const isValid = parts.length <= 2 && parts.every((part) => isName(fromBytes(part)));
  if (!isValid) scanner.fail(`${fromBytes(name)} is not an XML name`);
  if (parts.length === 2 && !prefixes.includes(parts[0] ?? '')) {
    scanner.fail(`the prefix of ${fromBytes(name)} is not declared`);
  }
}

export function takeStartTag(scanner: Scanner, outer: readonly Bytes[] = ['xml']): Tag {
  const [, name = '', source = '', slash] =
    scanner.match(START_TAG) ?? scanner.fail('expected a well-formed tag');
  let prefixes = outer;
  let attributes: Map<Bytes, Bytes> | undefined;
  if (source) {
    attributes = new Map();
    ATTRIBUTE.lastIndex = 0;
    for (let found; (found = ATTRIBUTE.exec(source));) {
      const [, key = '', quoted = ''] = found;
      if (attributes.has(key)) scanner.fail(`the attribute ${fromBytes(key)} is there twice`);
      attributes.set(key, resolve(scanner, quoted.slice(1, -1).replace(/\r\n|[\t\r\n]/g, ' ')));
      if (key.startsWith('xmlns:') && quoted.length > 2) prefixes = [...prefixes, key.slice(6)];
    }
    for (const key of attributes.keys()) checkName(scanner, key, [...prefixes, 'xmlns']);
  }
  checkName(scanner, name, prefixes);
  return { name, source, attributes, prefixes, isEmpty: slash === '/' };
}

export function takeEndTag(scanner: Scanner, { name }: Tag): void {
  if (scanner.match(END_TAG)?.[1] !== name) scanner.fail(`<${fromBytes(name)}> is not closed`);
}

/** Takes a comment or a processing instruction, if one comes next. */
export function takeAside(scanner: Scanner): boolean {
  if (scanner.peek(2) !== '<?' && scanner.peek(4) !== '<!--') return false;
  const [, comment = '', target] = scanner.match(ASIDE) ?? scanner.fail('<!-- or <? is not closed');
  if (`${comment}-`.includes('--')) scanner.fail('a comment holds --');
  if (target?.toLowerCase() === 'xml') scanner.fail('the XML declaration must come first');
  if (target) checkName(scanner, target, []);
  return true;
}

/** Takes an element's content and end tag, and gives its own text. `onChild` sees each child's. */
export function takeContent(
  scanner: Scanner,
  tag: Tag,
  onChild?: (name: Bytes, text: Bytes) => void,
  depth = 0,
): Bytes {
  if (tag.isEmpty) return '';
  if (depth > DEEPEST) scanner.fail(`elements are nested more than ${DEEPEST} deep`);
  for (let content = ''; ;) {
    const text = scanner.match(TEXT)?.[0] ?? '';
    if (text.includes(']]>')) scanner.fail('text holds ]]>');
    // Line breaks that were typed as such, and the space around them, are indentation.
    content += resolve(scanner, text.includes('\n') ? unindent(text) : text);
    const next = scanner.peek(2);
    if (next === '</' || next.length < 2) {
      takeEndTag(scanner, tag);
      return content;
    }
    if (next !== '<!' && next !== '<?') {
      const child = takeStartTag(scanner, tag.prefixes);
      const childText = takeContent(scanner, child, undefined, depth + 1);
      onChild?.(child.name, childText);
    } else if (!takeAside(scanner)) {
      content += scanner.match(CDATA)?.[1] ?? scanner.fail('expected a whole CDATA section');
    }
  }
}

/** `trim()` would also take the byte 0xa0, which ends many characters of UTF-8. */
function unindent(text: Bytes): Bytes {
  let [start, end] = [0, text.length];
  while (start < end && text.charCodeAt(start) <= 32) start++;
  while (end > start && text.charCodeAt(end - 1) <= 32) end--;
  return text.slice(start, end);
}
