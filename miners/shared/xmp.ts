import type { Fields } from '../../src/model/fields.js';
import type { Limits } from '../../src/model/limits.js';
import type { Raw, RawValue } from '../../src/model/record.js';
import { xmlText } from './xml-text.js';
import { parseXml } from './xml.js';
import type { XmlElement } from './xml.js';
import { xmpFields } from './xmp-fields.js';
import { LEFT_OUT, usualPrefix } from './xmp-names.js';

type Prefixes = ReadonlyMap<string, string>;

function within({ attributes }: XmlElement, outer: Prefixes): Prefixes {
  let prefixes: Map<string, string> | undefined;
  for (const name in attributes) {
    if (!name.startsWith('xmlns')) continue;
    const prefix = name.slice(6);
    (prefixes ??= new Map(outer)).set(prefix, usualPrefix(attributes[name] ?? '') ?? prefix);
  }
  return prefixes ?? outer;
}

function keyOf(name: string, prefixes: Prefixes): string {
  const colon = name.indexOf(':');
  const prefix = name.slice(0, Math.max(colon, 0));
  return `${prefixes.get(prefix) ?? prefix}:${name.slice(colon + 1)}`;
}

function propertiesOf(element: XmlElement, prefixes: Prefixes, into: Raw = {}): Raw {
  for (const [name, value] of Object.entries(element.attributes)) {
    const key = keyOf(name, prefixes);
    if (!value || !name.includes(':') || /^(xmlns|xml|rdf):/.test(key)) continue;
    if (!LEFT_OUT.test(key)) into[key] ??= value;
  }
  for (const child of element.children) {
    const inner = within(child, prefixes);
    const key = keyOf(child.name, inner);
    if (key === 'rdf:Description') propertiesOf(child, inner, into);
    else if (!LEFT_OUT.test(key)) {
      const value = valueOf(child, inner);
      if (value !== undefined) into[key] ??= value;
    }
  }
  return into;
}

function valueOf(element: XmlElement, prefixes: Prefixes): RawValue | undefined {
  const [first] = element.children;
  const kind = first && keyOf(first.name, within(first, prefixes));
  if (first && (kind === 'rdf:Alt' || kind === 'rdf:Bag' || kind === 'rdf:Seq')) {
    const isDefault = (item: XmlElement): number => +(item.attributes['xml:lang'] === 'x-default');
    const items = first.children.toSorted((a, b) => isDefault(b) - isDefault(a));
    const inner = within(first, prefixes);
    const values = items.flatMap((item) => valueOf(item, within(item, inner)) ?? []);
    return kind === 'rdf:Alt' || values.length === 0 ? values[0] : values;
  }
  const text = element.text.trim() || element.attributes['rdf:resource'];
  if (text) return text;
  const struct = propertiesOf(element, prefixes);
  return struct['rdf:value'] ?? (Object.keys(struct).length > 0 ? struct : undefined);
}

function collect(element: XmlElement, outer: Prefixes, raw: Raw): void {
  const prefixes = within(element, outer);
  const isRdf = keyOf(element.name, prefixes) === 'rdf:RDF';
  for (const child of element.children) {
    if (isRdf) propertiesOf(child, within(child, prefixes), raw);
    else collect(child, prefixes, raw);
  }
}

/** Reads an XMP packet. The keys of `raw` have the usual prefix of their namespace: `dc:title`. */
export function readXmp(packet: Buffer | string, limits: Limits): { raw: Raw; fields: Fields } {
  const text = xmlText(packet, false);
  const raw: Raw = {};
  collect(parseXml(text.slice(0, text.lastIndexOf('>') + 1), limits), new Map(), raw);
  return { raw, fields: xmpFields(raw) };
}
