/**
 * The XML that office programs write: elements, attributes, text and comments, with ASCII names.
 * fast-xml-parser costs several times more for each part, so it gets only what this reader declines,
 * which includes all that is ill-formed.
 */
import { resolveReferences } from '../shared/xml-text.js';
import type { XmlElement } from '../shared/xml.js';

/** An element of a package, which is known by its local name. */
export interface Element extends Pick<XmlElement, 'name' | 'local' | 'attributes' | 'text'> {
  children: Element[];
}

const PROLOG = /(?:<\?xml(?: +[a-z]+=(?:"[\w.-]*"|'[\w.-]*')){1,3} *\?>)?[ \t\n]*/y;
const NAME = /[A-Za-z_][\w.:-]*/y;
const ATTRIBUTE = /[ \t\n]+([A-Za-z_][\w.:-]*)=(?:"([^"<>]*)"|'([^'<>]*)')/y;
const TAG_END = /[ \t\n]*\/?>/y;
const BLANK = /^[ \t\n]*$/;
const OTHER_REFERENCE = /&(?!(?:amp|lt|gt|quot|apos|#\d{1,7}|#x[\da-fA-F]{1,6});)/;

/** Where a match at `at` ends, or 0. */
function endOf(pattern: RegExp, text: string, at: number): number {
  pattern.lastIndex = at;
  return pattern.test(text) ? pattern.lastIndex : 0;
}

/** Gives the end of the tag, or 0. */
function readAttributes(text: string, start: number, into: Element['attributes']): number {
  if (text[start] === '>') return start + 1;
  let at = (ATTRIBUTE.lastIndex = start);
  for (let match; (match = ATTRIBUTE.exec(text)); at = ATTRIBUTE.lastIndex) {
    const name = match[1] ?? '';
    if (into[name] !== undefined) return 0;
    const value = match[2] ?? match[3] ?? '';
    into[name] = resolveReferences(/[\t\n]/.test(value) ? value.replace(/[\t\n]/g, ' ') : value);
  }
  return endOf(TAG_END, text, at);
}

function elementNamed(name: string): Element {
  const attributes = Object.create(null) as Element['attributes'];
  return { name, local: name.slice(name.indexOf(':') + 1), attributes, children: [], text: '' };
}

/** The root of `text`, or undefined if it holds anything but the plain forms, within `depth` levels. */
export function readPlainXml(text: string, depth: number): Element | undefined {
  if (OTHER_REFERENCE.test(text)) return undefined;
  const open: Element[] = [];
  let parent: Element | undefined;
  let at = endOf(PROLOG, text, 0);
  if (text[at] !== '<') return undefined;
  for (;;) {
    let closed: Element | undefined;
    if (parent && text[at + 1] === '/') {
      const end = at + 2 + parent.name.length;
      if (text[end] !== '>' || text.slice(at + 2, end) !== parent.name) return undefined;
      if (parent.children.length > 0 && !parent.text.trim()) parent.text = '';
      closed = parent;
      parent = open.pop();
      at = end + 1;
    } else if (parent && text[at + 1] === '!') {
      const end = text.indexOf('--', at + 4);
      if (!text.startsWith('<!--', at) || end < 0 || text[end + 2] !== '>') return undefined;
      at = end + 3;
    } else {
      const nameEnd = endOf(NAME, text, at + 1);
      if (!nameEnd || open.length + 2 > depth) return undefined;
      const element = elementNamed(text.slice(at + 1, nameEnd));
      at = readAttributes(text, nameEnd, element.attributes);
      if (!at) return undefined;
      parent?.children.push(element);
      if (text[at - 2] === '/') closed = element;
      else {
        if (parent) open.push(parent);
        parent = element;
      }
    }
    if (!parent) return BLANK.test(text.slice(at)) ? closed : undefined;
    const next = text.indexOf('<', at);
    if (next < 0) return undefined;
    if (next > at) parent.text += resolveReferences(text.slice(at, next));
    at = next;
  }
}
