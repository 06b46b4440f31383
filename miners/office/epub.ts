import type { MinerResult } from '../../src/model/miner.js';
import { plainText } from '../lib/markup.js';
import { isbnOf, metaEntry, packageItems } from '../lib/opf.js';
import { childOf } from './parts.js';
import type { Parts } from './parts.js';
import { Properties } from './properties.js';
import { EPUB_FIELDS } from './tags.js';

/** Of these the first is the main one; the rest are kept as `other-NAME`. */
const SINGLE = ['title', 'description', 'language'];

export function packageName(parts: Parts): string | undefined {
  const rootFiles = childOf(parts.xml('META-INF/container.xml'), 'rootfiles')?.children ?? [];
  const names = rootFiles.map(({ attributes }) => attributes['full-path'] ?? '');
  return names.find((name) => parts.zip.has(name)) ?? parts.zip.nameEndingIn('.opf');
}

export function readEpub(parts: Parts): MinerResult {
  const name = packageName(parts);
  if (!name) parts.errors.push('the book has no package document (.opf)');
  const items = packageItems(childOf(parts.xml(name, 'metadata'), 'metadata'));
  const properties = new Properties();
  const seen = new Set<string>();
  for (const item of items) {
    const { local, text, attributes } = item;
    const term = local.toLowerCase();
    if (term === 'meta') {
      const entry = metaEntry(item);
      if (entry) properties.add(...entry);
    } else if (text.trim()) {
      const event = term === 'date' && (attributes['opf:event'] ?? attributes.event);
      const isOther = SINGLE.includes(term) && seen.has(term);
      properties.add(event ? `date:${event}` : isOther ? `other-${term}` : term, text);
      seen.add(term);
    }
  }
  const result = properties.result(EPUB_FIELDS, ['subject']);
  const { fields } = result;
  fields.description &&= plainText(fields.description);
  const isbn = isbnOf(items);
  if (isbn) fields.isbn = isbn;
  return result;
}
