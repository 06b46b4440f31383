/** Edits the children of one element in the text of an XML part. All other text stays as it is. */
import { isUtf8 } from 'node:buffer';
import { decline } from '../../src/model/changes.js';
import type { Limits } from '../../src/model/limits.js';
import { escapeXml, NOT_XML } from '../lib/xml/escape.js';
import { parseXml } from '../lib/xml/parse.js';
import type { XmlElement } from '../lib/xml/parse.js';

const MARKUP =
  /<!--[^]*?-->|<!\[CDATA\[[^]*?\]\]>|<\?[^]*?\?>|<![^>]*>|<\/[^>]*>|<(?:[^>"']|"[^"]*"|'[^']*')*>/g;

/** Where an element and its content lie. An empty-element tag has no content. */
interface Span {
  start: number;
  content?: [start: number, end: number];
  end: number;
}

export interface NewElement {
  /** With the usual prefix, which is declared where the part has none for the namespace. */
  name: string;
  namespace?: string;
  attributes?: Readonly<Record<string, string>>;
}

/** The spans of all elements, in the order in which they start. */
function spansIn(text: string): Span[] {
  const [spans, open]: [Span[], Span[]] = [[], []];
  for (const { 0: tag, index } of text.matchAll(MARKUP)) {
    const end = index + tag.length;
    if (/^<[!?]/.test(tag)) continue;
    const closed = tag.startsWith('</') && open.pop();
    if (closed) Object.assign(closed, { content: [closed.end, index], end });
    else spans.push({ start: index, end });
    if (!closed && !tag.endsWith('/>')) open.push(...spans.slice(-1));
  }
  return spans;
}

const withDescendants = (element: XmlElement): XmlElement[] => [
  element,
  ...element.children.flatMap(withDescendants),
];

export class XmlEdit {
  readonly parent: XmlElement;
  readonly #text: string;
  readonly #spans: Map<XmlElement, Span | undefined>;
  /** The declarations and other attributes of the parent and its root. */
  readonly #scope: Record<string, string>;
  readonly #replaced = new Map<XmlElement, string>();
  #added = '';

  /** The parent is the first element called `local`, or else the root. */
  constructor(bytes: Buffer, local: string | undefined, limits: Limits) {
    this.#text = bytes.toString();
    const encoding = /^[^>]*encoding\s*=\s*["']([^"']*)/.exec(this.#text)?.[1] ?? 'utf-8';
    if (!isUtf8(bytes) || !/^utf-?8$/i.test(encoding)) decline('its properties are not in UTF-8');
    const root = parseXml(bytes, limits);
    const [elements, spans] = [withDescendants(root), spansIn(this.#text)];
    if (elements.length !== spans.length) decline('its properties use XML that cannot be edited');
    this.#spans = new Map(elements.map((element, at) => [element, spans[at]]));
    const parent = local ? elements.find((element) => element.local === local) : root;
    this.parent = parent ?? decline(`its properties have no <${local}>`);
    this.#scope = { ...root.attributes, ...this.parent.attributes };
  }

  #spanOf(element: XmlElement): Span {
    return this.#spans.get(element) ?? decline(`<${element.name}> cannot be found`);
  }

  /** The element's start tag, `content` and its end tag. */
  #around(element: XmlElement, content: string): string {
    const { start, end, content: [opened] = [] } = this.#spanOf(element);
    const tag = this.#text.slice(start, opened ?? end).replace(/\s*\/>$/, '>');
    return `${tag}${content}</${element.name}>`;
  }

  #escaped(text: string): string {
    return NOT_XML.test(text) ? decline('XML cannot hold control characters') : escapeXml(text);
  }

  setText(element: XmlElement, text: string): void {
    this.#replaced.set(element, this.#around(element, this.#escaped(text)));
  }

  setAttribute(element: XmlElement, name: string, value: string): void {
    const attributes = { ...element.attributes, [name]: value };
    this.#replaced.set(element, this.#markup({ name: element.name, attributes }, element.text));
  }

  remove(element: XmlElement): void {
    this.#replaced.set(element, '');
  }

  #markup({ name, namespace, attributes }: NewElement, text: string): string {
    const [prefix, local] = name.split(':');
    const declared = Object.keys(this.#scope).find(
      (key) => key.startsWith('xmlns:') && this.#scope[key] === namespace,
    );
    const all = {
      ...(namespace && !declared && { [`xmlns:${prefix}`]: namespace }),
      ...attributes,
    };
    const pairs = Object.entries(all).map(([key, value]) => ` ${key}="${this.#escaped(value)}"`);
    const spelled = declared ? `${declared.slice('xmlns:'.length)}:${local}` : name;
    const start = `<${spelled}${pairs.join('')}`;
    return text ? `${start}>${this.#escaped(text)}</${spelled}>` : `${start}/>`;
  }

  /** A name without a prefix gets that of the parent. */
  add(element: NewElement, text = ''): void {
    const prefix = element.name.includes(':') ? '' : this.parent.name.replace(/[^:]*$/, '');
    this.#added += this.#markup({ ...element, name: prefix + element.name }, text);
  }

  /** Gives an element the place and the markup of another. */
  move(element: XmlElement, place: XmlElement | undefined): void {
    const { start, end } = this.#spanOf(element);
    if (place) this.#replaced.set(place, this.#text.slice(start, end));
    else this.#added += this.#text.slice(start, end);
  }

  toBuffer(): Buffer {
    const { start, end, content: [opened, closed] = [end, end] } = this.#spanOf(this.parent);
    let [content, done] = ['', opened];
    for (const child of this.parent.children) {
      const [span, text] = [this.#spanOf(child), this.#replaced.get(child)];
      if (text === undefined) continue;
      content += this.#text.slice(done, span.start) + text;
      done = span.end;
    }
    content += this.#text.slice(done, closed) + this.#added;
    const edited = this.#around(this.parent, content);
    return Buffer.from(this.#text.slice(0, start) + edited + this.#text.slice(end));
  }
}
