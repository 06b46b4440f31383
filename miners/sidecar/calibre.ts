/** Calibre's `metadata.opf`: the package document of an EPUB, without the book. */
import { MetamineError } from '../../src/model/errors.js';
import type { MinerContext } from '../../src/model/miner.js';
import { pickFields } from '../../src/model/values.js';
import { isbnOf, metaEntry, packageItems, qualifier } from '../lib/opf.js';
import type { Reading } from '../lib/typed-keys.js';
import { parseXml } from '../lib/xml/parse.js';
import type { XmlElement } from '../lib/xml/parse.js';
import { ElementValues, starsOfTen, withoutMarkup } from './element-values.js';
import { CALIBRE_FIELDS } from './tags.js';

/** What Calibre writes where it knows nothing. */
const UNKNOWN = /^(?:Unknown|und|010[01]-\d\d-\d\d.*)$/i;
const ISBN = /^(?:urn:)?isbn:\s*/i;

function entryOf(item: XmlElement, items: XmlElement[]): [key: string | undefined, text: string] {
  const { text } = item;
  const term = item.local.toLowerCase();
  if (term === 'meta') return metaEntry(item) ?? [undefined, text];
  if (term === 'identifier') {
    const scheme = ISBN.test(text.trim()) ? 'isbn' : qualifier(item, 'scheme', items);
    return [scheme ? `identifier:${scheme}` : term, text.trim().replace(ISBN, '')];
  }
  const role = term === 'creator' ? qualifier(item, 'role', items) : '';
  return [role && role !== 'aut' ? `creator:${role}` : term, text];
}

export function readCalibre(text: string, { limits }: MinerContext): Reading {
  const root = parseXml(text, limits);
  const metadata = root.children.find(({ local }) => local === 'metadata');
  if (!metadata) throw new MetamineError('BAD_INPUT', 'it has no <metadata> element');
  const items = packageItems(metadata);
  const values = new ElementValues();
  for (const item of items) values.add(...entryOf(item, items));
  const known = values.lists((text) => !UNKNOWN.test(text));
  const fields = pickFields(
    {
      ...known,
      title: known.title?.[0],
      language: known.language?.[0],
      description: withoutMarkup(known.description?.[0] ?? ''),
      'identifier:isbn': isbnOf(items),
      'calibre:rating': starsOfTen(known['calibre:rating']),
    },
    CALIBRE_FIELDS,
  );
  return { fields, raw: values.raw(), errors: [] };
}
