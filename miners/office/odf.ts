import type { MinerResult } from '../../src/model/miner.js';
import type { XmlElement } from '../lib/xml/parse.js';
import { childOf } from './parts.js';
import type { Parts } from './parts.js';
import { Properties } from './properties.js';
import { ODF_FIELDS } from './tags.js';

/** Reads the root of `meta.xml`, or of a flat document. */
export function readOdfMeta(root: XmlElement | undefined): MinerResult {
  const properties = new Properties();
  for (const { local, text, attributes, children } of childOf(root, 'meta')?.children ?? []) {
    const pairs = Object.entries(attributes).map(([name, value]) => [name.split(':')[1], value]);
    if (local === 'user-defined') {
      properties.addCustom(pairs.find(([name]) => name === 'name')?.[1], text);
    } else if (local === 'document-statistic') {
      for (const [name, value] of pairs) if (name) properties.add(name, value);
    } else if (local === 'keywords') {
      // OpenOffice.org 1 wraps its keywords.
      for (const keyword of children) properties.add('keyword', keyword.text);
    } else properties.add(local, text);
  }
  return properties.result(ODF_FIELDS, ['keyword']);
}

export function readOdf(parts: Parts): MinerResult {
  const root = parts.xml('meta.xml');
  if (!root) {
    const entries = parts.xml('META-INF/manifest.xml')?.children ?? [];
    if (entries.some((entry) => childOf(entry, 'encryption-data'))) {
      return { errors: ['the document is password-protected'] };
    }
  }
  return readOdfMeta(root);
}
