import { MetamineError } from '../../src/model/errors.js';
import type { Limits } from '../../src/model/limits.js';
import type { MinedFile, MinerResult } from '../../src/model/miner.js';
import { lineAt, wideEncodingOf } from '../../src/text/decode.js';
import { pickWithoutJunk } from '../lib/junk.js';
import { orientationOf } from '../lib/orientation.js';
import { parseXml } from '../lib/xml/parse.js';
import type { XmlElement } from '../lib/xml/parse.js';
import { xmlText } from '../lib/xml/text.js';
import { dateFault, SVG_FIELDS } from './fields.js';

const DUBLIN_CORE = /^https?:\/\/purl\.org\/dc\//;
const DESCRIPTIVE = /^(?:[\w.-]+:)?(?:title|desc|metadata)$/;
/** Every alternative ends at the end of the text at the latest, so matching is linear. */
const MARKUP =
  /<!--[^]*?(?:-->|$)|<!\[CDATA\[[^]*?(?:\]\]>|$)|<(\/?)([^\s/<>]*)[^"'<>]*(?:(?:"[^"]*"?|'[^']*'?)[^"'<>]*){0,999}(>?)/g;

/** The document less its drawing, which is nearly all of it. Lines keep their numbers. */
function outlineOf(text: string): { outline: string; isClosed: boolean } {
  let outline = '';
  let root = '';
  let depth = 0;
  let kept = 0;
  let start = -1;
  for (const { 0: tag, 1: closes, 2: name, 3: end, index } of text.matchAll(MARKUP)) {
    if (!name || !end || name.startsWith('!') || name.startsWith('?')) continue;
    if (depth === 1 && !closes && DESCRIPTIVE.test(name)) start = index;
    depth += closes ? -1 : tag.endsWith('/>') ? 0 : 1;
    if (!root) {
      root = name;
      outline = text.slice(0, (kept = index + tag.length));
      if (depth === 0) return { outline, isClosed: true };
    } else if (depth === 1 && start >= 0) {
      outline += text.slice(kept, start).replace(/[^\n]+/g, '');
      outline += text.slice(start, (kept = index + tag.length));
      start = -1;
    }
    if (depth <= 0) break;
  }
  if (!root) throw new MetamineError('BAD_INPUT', 'not an SVG image: it has no root element');
  return { outline: `${outline}</${root}>`, isClosed: depth <= 0 };
}

/** Inkscape wraps a value in `cc:Agent` and `dc:title`; XMP, in a list. */
function textsOf({ text, children }: XmlElement): string[] {
  return [text.trim().replace(/\s+/g, ' '), ...children.flatMap(textsOf)].filter(Boolean);
}

function dublinCoreOf(element: XmlElement): [term: string, values: string[]][] {
  if (DUBLIN_CORE.test(element.namespace)) {
    const values = textsOf(element);
    const isTranslated = element.children[0]?.local === 'Alt';
    return [[element.local, isTranslated ? values.slice(0, 1) : values]];
  }
  // These describe the licence, or another file that the image was made from.
  if (/^(License|Ingredients|Pantry|DerivedFrom)$/.test(element.local)) return [];
  const inAttributes = Object.entries(element.attributes)
    .filter(([name, value]) => value && /^dc(terms)?:/.test(name))
    .map(([name, value]): [string, string[]] => [name.replace(/^\w+:/, ''), [value]]);
  return [...inAttributes, ...element.children.flatMap(dublinCoreOf)];
}

function keysOf({ attributes, children }: XmlElement): Record<string, string | string[]> {
  const raw: Record<string, string | string[]> = {};
  for (const name of ['width', 'height', 'viewBox', 'lang', 'xml:lang']) {
    const value = attributes[name]?.replace(/px$/, '');
    if (value) raw[name.replace('xml:', '').toLowerCase()] = value;
  }
  const terms = new Map<string, Set<string>>();
  for (const child of children) {
    if (child.local !== 'metadata') {
      const text = textsOf(child).join(' ');
      if (text) raw[child.local] ??= text;
      continue;
    }
    for (const [term, values] of dublinCoreOf(child)) {
      const known = terms.get(term) ?? new Set();
      for (const value of values) terms.set(term, known.add(value));
    }
  }
  for (const [term, values] of terms) {
    raw[`dc:${term.toLowerCase()}`] = values.size > 1 ? [...values] : [...values].join();
  }
  return raw;
}

export function readSvg(file: MinedFile, limits: Limits): MinerResult {
  const bytes = file.read(0, limits.block);
  const isWhole = bytes.length >= file.size;
  const end = isWhole || wideEncodingOf(bytes) ? undefined : bytes.lastIndexOf('>') + 1;
  const text = xmlText(bytes.subarray(0, end), true);
  const { outline, isClosed } = outlineOf(text);
  const raw = keysOf(parseXml(outline, limits));
  const subject = raw['dc:subject'];
  const isListed = subject && /<(?:\w+:)?subject\b[^>]*>\s*<(?:\w+:)?(?:Bag|Seq)\b/.test(outline);
  const fields = pickWithoutJunk(isListed ? { ...raw, 'dc:subject': [subject] } : raw, SVG_FIELDS);
  const orientation = orientationOf(fields);
  if (orientation) fields.orientation = orientation;
  const errors: string[] = [];
  if (!isClosed && isWhole) {
    errors.push(`line ${lineAt(text, text.length)}: the image ends inside an element`);
  }
  const fault = fields.date ? undefined : dateFault(raw, SVG_FIELDS.date);
  if (fault) errors.push(`line ${lineAt(outline, outline.indexOf(fault.value))}: ${fault.message}`);
  return { fields, raw, errors };
}
