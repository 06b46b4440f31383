/** The metadata of a package document (.opf), which is part of an EPUB and a sidecar of Calibre. */
import { isbnAmong } from './isbn.js';
import type { XmlElement } from './xml/parse.js';

/** The items of `<metadata>`. The title that EPUB 3 marks as the main one comes first. */
export function packageItems(metadata: XmlElement | undefined): XmlElement[] {
  // Early books group their items in `dc-metadata` and `x-metadata`.
  const items = (metadata?.children ?? []).flatMap((item) =>
    /-metadata$/.test(item.local) ? item.children : item,
  );
  const mark = items.find(
    ({ attributes, text }) => attributes.property === 'title-type' && text.trim() === 'main',
  );
  const main = items.find(({ attributes }) => `#${attributes.id}` === mark?.attributes.refines);
  return main ? [main, ...items.filter((item) => item !== main)] : items;
}

/** The key and text of a `<meta>`; undefined if it says nothing of the book itself. */
export function metaEntry({ attributes, text }: XmlElement): [string, string] | undefined {
  const key = attributes.property ?? attributes.name;
  // Calibre stores its column definitions here, at several KB each.
  if (!key || attributes.refines || key.startsWith('calibre:user_')) return undefined;
  return [key, attributes.content ?? text];
}

/** OPF 2 qualifies an item by an attribute, and OPF 3 by a `meta` that refines it. */
export function qualifier({ attributes }: XmlElement, name: string, items: XmlElement[]): string {
  const refines = ({ attributes: { refines, property } }: XmlElement): boolean =>
    refines === `#${attributes.id}` && property === name;
  const text = attributes[`opf:${name}`] ?? attributes[name] ?? items.find(refines)?.text;
  return text?.trim().toLowerCase() ?? '';
}

/** The book's own ISBN, or else that of the printed edition. */
export function isbnOf(items: XmlElement[]): string | undefined {
  const identifiers = ['identifier', 'source']
    .flatMap((term) => items.filter(({ local }) => local.toLowerCase() === term))
    .map((item) => {
      const text = item.text.trim();
      const isMarked = qualifier(item, 'scheme', items) === 'isbn';
      return isMarked && !/isbn/i.test(text) ? `isbn:${text}` : text;
    });
  return isbnAmong(identifiers);
}
