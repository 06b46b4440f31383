import { MetamineError } from '../../../src/model/errors.js';
import type { Fields } from '../../../src/model/fields.js';
import type { Limits } from '../../../src/model/limits.js';
import type { Raw, RawValue } from '../../../src/model/record.js';
import { xmlText } from '../xml/text.js';
import { xmpFields, xmpStandIns } from './fields.js';
import { LEFT_OUT } from './names.js';
import { scanPacket } from './tree.js';
import type { Report, XmpNode } from './tree.js';

const SYNTAX = /^(?:xml:|rdf:(?!value$))/;

/** Only a prefixed name is a property, which also keeps `__proto__` from being a key. */
function isKept(key: string): boolean {
  return key.includes(':') && !LEFT_OUT.test(key) && !SYNTAX.test(key);
}

function attributeOf(node: XmpNode, key: string): string | undefined {
  return node.attributes.find((pair) => pair[0] === key)?.[1];
}

function addProperties(node: XmpNode, into: Raw): Raw {
  for (const pair of node.attributes) if (pair[1] && isKept(pair[0])) into[pair[0]] ??= pair[1];
  for (const child of node.children) {
    if (child.key === 'rdf:Description') addProperties(child, into);
    else if (isKept(child.key)) {
      const value = valueOf(child);
      if (value !== undefined) into[child.key] ??= value;
    }
  }
  return into;
}

function itemsOf(list: XmpNode): RawValue | undefined {
  const values: RawValue[] = [];
  for (const item of list.children) {
    const value = valueOf(item);
    if (value === undefined) continue;
    if (list.key === 'rdf:Alt' && attributeOf(item, 'xml:lang') === 'x-default') return value;
    values.push(value);
  }
  return list.key === 'rdf:Alt' || values.length === 0 ? values[0] : values;
}

function valueOf(node: XmpNode): RawValue | undefined {
  const first = node.children[0];
  if (first && /^rdf:(?:Alt|Bag|Seq)$/.test(first.key)) return itemsOf(first);
  const text = node.text.trim() || attributeOf(node, 'rdf:resource');
  if (text) return text;
  const struct = addProperties(node, {});
  return struct['rdf:value'] ?? (Object.keys(struct).length > 0 ? struct : undefined);
}

function collect(node: XmpNode, into: Raw): Raw {
  for (const child of node.children)
    (node.key === 'rdf:RDF' ? addProperties : collect)(child, into);
  return into;
}

/**
 * Drops the wrapper and padding of an 8-bit packet. The wrapper's byte-order mark is often the
 * only character beyond ASCII, and ASCII is decoded much faster.
 */
function unwrap(packet: Buffer): Buffer {
  const wrapper = /^<\?xpacket [^>\n]*>/.exec(packet.toString('latin1', 0, 100))?.[0];
  if (!wrapper) return packet;
  const end = packet.lastIndexOf('</x:xmpmeta>');
  return packet.subarray(wrapper.length, end < 0 ? undefined : end + 12);
}

/**
 * The properties of a packet, under the usual prefix of their namespace: `dc:title`. A fault throws,
 * naming the cause and the line; given `report`, the sound properties are given instead.
 */
export function xmpProperties(packet: Buffer | string, limits: Limits, report?: Report): Raw {
  try {
    const text = xmlText(typeof packet === 'string' ? packet : unwrap(packet), false);
    return collect(scanPacket(text, limits, report), {});
  } catch (error) {
    if (!report || !(error instanceof MetamineError)) throw error;
    report(error.message);
    return {};
  }
}

/** The properties of a packet, and their fields. */
export function readXmp(
  packet: Buffer | string,
  limits: Limits,
  report?: Report,
): { raw: Raw; fields: Fields } {
  const raw = xmpProperties(packet, limits, report);
  return { raw, fields: Object.assign(xmpStandIns(raw), xmpFields(raw)) };
}
