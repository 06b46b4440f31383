/** The XML sidecars: XMP, and the `<meta-data>` files of Perl's FileMetadata. */
import { MetamineError } from '../../src/model/errors.js';
import type { MinerContext } from '../../src/model/miner.js';
import type { RawValue } from '../../src/model/record.js';
import { readEntries } from '../lib/typed-keys.js';
import type { Reading } from '../lib/typed-keys.js';
import { parseXml } from '../lib/xml/parse.js';
import type { XmlElement } from '../lib/xml/parse.js';
import { readXmp } from '../lib/xmp/properties.js';
import { scanPacket } from '../lib/xmp/tree.js';
import type { XmpNode } from '../lib/xmp/tree.js';
import type { SidecarReading } from './reading.js';

/** A program that clears one of these leaves it empty, as it cannot take it out of the file. */
const CAPTIONS = { title: 'dc:title', description: 'dc:description' };

function keysIn({ key, attributes, children }: XmpNode): string[] {
  // Only the packet's own properties count, not those within structures such as its ingredients.
  if (key === 'rdf:Description')
    return [...attributes.map(([name]) => name), ...children.map((child) => child.key)];
  return children.flatMap(keysIn);
}

export function readXmpSidecar(text: string, { limits }: MinerContext): SidecarReading {
  const { raw, fields } = readXmp(text, limits);
  const blank = Object.entries(CAPTIONS).filter(
    ([field, key]) => !(field in fields) && !(key in raw) && text.includes(`:${field}`),
  );
  const present = blank.length > 0 ? keysIn(scanPacket(text, limits)) : [];
  const cleared = blank.filter(([, key]) => present.includes(key)).map(([field]) => field);
  return { raw, fields, cleared, errors: [] };
}

/** `<Title>x</Title>`, or `<meta name="Title" content="x"/>` with `content`, `value` or text. */
function keyOf({ name, attributes }: XmlElement): string {
  return (name.toLowerCase() === 'meta' && attributes.name) || name;
}

function valueOf({ attributes, children, text }: XmlElement): RawValue {
  if (children.length > 0) return [text.trim(), ...children.flatMap(valueOf)].filter(Boolean);
  return (attributes.content ?? attributes.value ?? text).trim();
}

export function readMetaData(text: string, { fields, limits }: MinerContext): Reading {
  const root = parseXml(text, limits);
  if (root.local.toLowerCase() !== 'meta-data') {
    const found = root.name.slice(0, 80);
    throw new MetamineError('BAD_INPUT', `the root element is <${found}>, not <meta-data>`);
  }
  // XML has no lists: an element is repeated instead.
  const values = new Map<string, RawValue[]>();
  for (const element of root.children) {
    const key = keyOf(element);
    const list = values.get(key) ?? [];
    values.set(key, list);
    list.push(valueOf(element));
  }
  const entries = Array.from(values, ([key, list]) => ({
    key,
    value: list.length > 1 ? list.flat() : (list[0] ?? ''),
  }));
  return readEntries({ entries, errors: [] }, fields);
}
