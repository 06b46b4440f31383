/** The XML sidecars: XMP, and the `<meta-data>` files of Perl's FileMetadata. */
import { MetamineError } from '../../src/model/errors.js';
import type { MinerContext } from '../../src/model/miner.js';
import type { RawValue } from '../../src/model/record.js';
import { readEntries } from '../lib/typed-keys.js';
import type { Reading } from '../lib/typed-keys.js';
import { parseXml } from '../lib/xml/parse.js';
import type { XmlElement } from '../lib/xml/parse.js';
import { readXmp } from '../lib/xmp/properties.js';

export function readXmpSidecar(bytes: Buffer, { limits }: MinerContext): Reading {
  return { ...readXmp(bytes, limits), errors: [] };
}

/** `<Title>x</Title>`, or `<meta name="Title" content="x"/>` with `content`, `value` or text. */
function keyOf({ name, attributes }: XmlElement): string {
  return (name.toLowerCase() === 'meta' && attributes.name) || name;
}

function valueOf({ attributes, children, text }: XmlElement): RawValue {
  if (children.length > 0) return [text.trim(), ...children.flatMap(valueOf)].filter(Boolean);
  return (attributes.content ?? attributes.value ?? text).trim();
}

export function readMetaData(bytes: Buffer, { fields, limits }: MinerContext): Reading {
  const root = parseXml(bytes, limits);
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
