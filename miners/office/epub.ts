import type { MinerResult } from '../../src/model/miner.js';
import { isbnAmong } from '../lib/isbn.js';
import { plainText } from '../lib/markup.js';
import type { XmlElement } from '../lib/xml/parse.js';
import { childOf } from './parts.js';
import type { Parts } from './parts.js';
import { Properties } from './properties.js';
import { EPUB_FIELDS } from './tags.js';

/** Of these the first is the main one; the rest are kept as `other-NAME`. */
const SINGLE = ['title', 'description', 'language'];

function packageName(parts: Parts): string | undefined {
  const rootFiles = childOf(parts.xml('META-INF/container.xml'), 'rootfiles')?.children ?? [];
  const names = rootFiles.map(({ attributes }) => attributes['full-path'] ?? '');
  return names.find((name) => parts.zip.has(name)) ?? parts.zip.nameEndingIn('.opf');
}

/** Puts the title that EPUB 3 marks as the main one first. */
function mainTitleFirst(items: XmlElement[]): XmlElement[] {
  const mark = items.find(
    ({ attributes, text }) => attributes.property === 'title-type' && text.trim() === 'main',
  );
  const main = items.find(({ attributes }) => `#${attributes.id}` === mark?.attributes.refines);
  return main ? [main, ...items.filter((item) => item !== main)] : items;
}

/** The book's own identifiers, then those of the printed edition, each after its scheme. */
function identifiersOf(items: XmlElement[]): string[] {
  return ['identifier', 'source']
    .flatMap((term) => items.filter(({ local }) => local.toLowerCase() === term))
    .map(({ text, attributes }) => {
      const isMarked = /^isbn$/i.test(attributes['opf:scheme'] ?? attributes.scheme ?? '');
      return isMarked && !/isbn/i.test(text) ? `isbn:${text.trim()}` : text.trim();
    });
}

export function readEpub(parts: Parts): MinerResult {
  const name = packageName(parts);
  if (!name) parts.errors.push('the book has no package document (.opf)');
  const metadata = childOf(parts.xml(name, 'metadata'), 'metadata')?.children ?? [];
  // Early books group their items in `dc-metadata` and `x-metadata`.
  const items = metadata.flatMap((item) => (/-metadata$/.test(item.local) ? item.children : item));
  const properties = new Properties();
  const seen = new Set<string>();
  for (const { local, text, attributes } of mainTitleFirst(items)) {
    const term = local.toLowerCase();
    if (term === 'meta') {
      const key = attributes.property ?? attributes.name;
      // calibre stores its column definitions here, at several KB each.
      if (!key || attributes.refines || key.startsWith('calibre:user_')) continue;
      properties.add(key, attributes.content ?? text);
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
  const isbn = isbnAmong(identifiersOf(items));
  if (isbn) fields.isbn = isbn;
  return result;
}
