/** Calibre's `metadata.opf`: the package document of an EPUB, without the book. */
import { MetamineError } from '../../src/model/errors.js';
import type { MinerContext } from '../../src/model/miner.js';
import { pickFields } from '../../src/model/values.js';
import { isbnAmong } from '../lib/isbn.js';
import type { Reading } from '../lib/typed-keys.js';
import { parseXml } from '../lib/xml/parse.js';
import type { XmlElement } from '../lib/xml/parse.js';
import { ElementValues, starsOfTen, withoutMarkup } from './element-values.js';
import { CALIBRE_FIELDS } from './tags.js';

/** What Calibre writes where it knows nothing. */
const UNKNOWN = /^(?:Unknown|und|010[01]-\d\d-\d\d.*)$/i;
const ISBN = /^(?:urn:)?isbn:\s*/i;

/** OPF 2 qualifies an item by an attribute, and OPF 3 by a `meta` that refines it. */
function qualifier({ attributes }: XmlElement, name: string, items: XmlElement[]): string {
  const refines = ({ attributes: { refines, property } }: XmlElement): boolean =>
    refines === `#${attributes.id}` && property === name;
  const text = attributes[`opf:${name}`] ?? attributes[name] ?? items.find(refines)?.text;
  return text?.trim().toLowerCase() ?? '';
}

function entryOf(item: XmlElement, items: XmlElement[]): [key: string | undefined, text: string] {
  const { attributes, text } = item;
  const term = item.local.toLowerCase();
  if (term === 'meta') {
    const key = attributes.property ?? attributes.name;
    // Calibre stores its column definitions here, at several KB each.
    const isKept = !attributes.refines && !key?.startsWith('calibre:user_');
    return [isKept ? key : undefined, attributes.content ?? text];
  }
  if (term === 'identifier') {
    const scheme = ISBN.test(text.trim()) ? 'isbn' : qualifier(item, 'scheme', items);
    return [scheme ? `identifier:${scheme}` : term, text.trim().replace(ISBN, '')];
  }
  const role = term === 'creator' ? qualifier(item, 'role', items) : '';
  return [role && role !== 'aut' ? `creator:${role}` : term, text];
}

export function readCalibre(text: string, { limits }: MinerContext): Reading {
  const root = parseXml(text, limits);
  const items = root.children.find(({ local }) => local === 'metadata')?.children;
  if (!items) throw new MetamineError('BAD_INPUT', 'it has no <metadata> element');
  const values = new ElementValues();
  for (const item of items) values.add(...entryOf(item, items));
  const known = values.lists((text) => !UNKNOWN.test(text));
  const isbns = known['identifier:isbn']?.map((isbn) => `isbn:${isbn}`) ?? [];
  const fields = pickFields(
    {
      ...known,
      title: known.title?.[0],
      language: known.language?.[0],
      description: withoutMarkup(known.description?.[0] ?? ''),
      'identifier:isbn': isbnAmong([...isbns, ...(known.identifier ?? [])]),
      'calibre:rating': starsOfTen(known['calibre:rating']),
    },
    CALIBRE_FIELDS,
  );
  return { fields, raw: values.raw(), errors: [] };
}
