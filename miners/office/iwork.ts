/** Pages, Numbers and Keynote. Only the files of up to 2009 keep a title or an author. */
import type { Limits } from '../../src/model/limits.js';
import type { MinerResult } from '../../src/model/miner.js';
import { parseXml } from '../lib/xml/parse.js';
import type { XmlElement } from '../lib/xml/parse.js';
import { Properties } from './properties.js';
import { IWORK_FIELDS } from './tags.js';
import type { Zip } from './zip.js';

const stringsIn = ({ attributes, children }: XmlElement): string[] => [
  attributes['sfa:string'] ?? '',
  ...children.flatMap(stringsIn),
];

export function readIWork(zip: Zip, limits: Limits): MinerResult {
  const name = ['index.xml', 'index.apxl'].find((part) => zip.has(part));
  const document = name && zip.read(name);
  if (!document) return {};
  // The part is the whole document, so only this element of it is parsed.
  const prefix = ['sf', 'key', 'ls'].find((one) => document.includes(`</${one}:metadata>`));
  const start = document.indexOf(`<${prefix}:metadata`);
  if (start < 0) return {};
  const endTag = `</${prefix}:metadata>`;
  const element = document.toString('utf8', start, document.indexOf(endTag, start)) + endTag;
  const properties = new Properties();
  for (const child of parseXml(element, limits).children)
    for (const text of stringsIn(child)) properties.add(child.local, text);
  return properties.result(IWORK_FIELDS);
}
