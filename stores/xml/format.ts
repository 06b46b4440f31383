import { pathToBytes } from '../../src/fs/paths.js';
import type { FileRecord, RawValue } from '../../src/model/record.js';
import type { ExportFormat } from '../lib/export-format.js';
import type { Frame } from '../lib/sorted-file/layout.js';
import type { Entry, XmlShape } from './options.js';
import { propertyOf, RECORD_PROPERTIES } from './properties.js';
import { escapeXml, fitsXml, nameFor, PATH_BYTES } from './syntax.js';

export const DEFAULT_ELEMENT = 'meta-info';
const MOST_CACHED_TAGS = 4096;

type Value = RawValue | undefined;
type Parts = (record: FileRecord) => { attributes: string; elements: string };

/** The frame of a root element, with whatever else a file had around its items. */
export function xmlFrame(
  root: string,
  { prolog = '', attributes = '', afterItems = '', epilog = '' } = {},
): Frame {
  const start = `<?xml version="1.0" encoding="UTF-8"?>\n${prolog}<${root}${attributes}>`;
  const tail = `\n${afterItems}</${root}>\n${epilog}`;
  return { head: `${start}\n  `, separator: '\n  ', tail, empty: start + tail };
}

function textOf(value: RawValue): string {
  return escapeXml(typeof value === 'object' ? JSON.stringify(value) : String(value));
}

function elementsOf(start: string, end: string, value: Value): string {
  if (value === undefined || value === null) return '';
  if (!Array.isArray(value)) return start + textOf(value) + end;
  return value.map((item) => (item === null ? '' : start + textOf(item) + end)).join('');
}

function attributeOf(name: string, value: Value): string {
  if (value === undefined || value === null) return '';
  return ` ${name}="${Array.isArray(value) ? value.map(textOf).join(', ') : textOf(value)}"`;
}

function listedParts(entries: readonly Entry[]): Parts {
  const lookups = entries.map((entry) => ({ entry, valueIn: propertyOf(entry.property) }));
  return (record) => {
    let [attributes, elements] = ['', ''];
    for (const { entry, valueIn } of lookups) {
      const value = valueIn(record) ?? entry.default;
      if (entry.type === 'attribute') attributes += attributeOf(entry.name, value);
      else elements += elementsOf(`\n    <${entry.name}>`, `</${entry.name}>`, value);
    }
    return { attributes, elements };
  };
}

/** A key that had to be altered to make a name is kept in the attribute `key`. */
function tagsFor(key: string): [start: string, end: string] {
  const plain = key.replaceAll('::', '_');
  const name = nameFor(plain);
  return [`\n    <${name}${name === plain ? '' : attributeOf('key', key)}>`, `</${name}>`];
}

function allParts(): Parts {
  const cache = new Map<string, [string, string]>();
  function elementsFor(key: string, value: Value): string {
    let tags = cache.get(key);
    if (!tags) {
      if (cache.size === MOST_CACHED_TAGS) cache.clear();
      cache.set(key, (tags = tagsFor(key)));
    }
    return elementsOf(tags[0], tags[1], value);
  }
  return (record) => {
    let elements = '';
    for (const [key, valueIn] of RECORD_PROPERTIES) elements += elementsFor(key, valueIn(record));
    for (const key in record.fields) elements += elementsFor(key, record.fields[key]);
    for (const [miner, raw] of Object.entries(record.raw)) {
      for (const key in raw) elements += elementsFor(`${miner}::${key}`, raw[key]);
    }
    return { attributes: '', elements };
  };
}

export function xmlFormat(shape: XmlShape): ExportFormat {
  const item = shape.item_element ?? DEFAULT_ELEMENT;
  const partsOf = shape.store ? listedParts(shape.store) : allParts();
  return {
    frame: xmlFrame(shape.root_element ?? DEFAULT_ELEMENT),
    write(record) {
      const { attributes, elements } = partsOf(record);
      const bytes = fitsXml(record.path) ? undefined : pathToBytes(record.path).toString('base64');
      const start = `<${item}${attributes}${attributeOf(PATH_BYTES, bytes)}`;
      return elements ? `${start}>${elements}\n  </${item}>` : `${start}/>`;
    },
  };
}
