/** Makes the changes of fields in the XML part that holds a document's properties. */
import { decline, listOf } from '../../src/model/changes.js';
import type { FieldValue } from '../../src/model/fields.js';
import type { Limits } from '../../src/model/limits.js';
import type { FieldChanges, TagChange } from '../../src/model/scribe.js';
import { keywordSeparator, listText } from '../lib/list-text.js';
import { checkNativeValues } from '../lib/native-values.js';
import type { Listing, TagRole } from '../lib/native-values.js';
import type { XmlElement } from '../lib/xml/parse.js';
import { keyOf } from './scribe-tags.js';
import type { Property, PropertyTable } from './scribe-tags.js';
import { XmlEdit } from './scribe-xml.js';

export interface PropertyFormat {
  table: PropertyTable;
  /** The element that holds the properties, if that is not the root. */
  parent?: string;
  /** Spells a text as the format wants it. */
  encode?: (text: string) => string;
}

/** As `dc:title`, or for a property that an attribute names, `meta[calibre:series]`. */
function tagOf({ name, attributes }: XmlElement): string {
  const named = attributes.property ?? attributes.name ?? attributes['meta:name'];
  return named ? `${name}[${named}]` : name;
}

const textOf = ({ text, attributes, children }: XmlElement): string =>
  attributes.content ??
  ([text, ...children.map(textOf)].join(' ').trim() || Object.values(attributes).join(' '));

function listingOf({ children }: XmlElement): Listing {
  const listing: Listing = new Map();
  for (const child of children)
    listing.set(tagOf(child), [...(listing.get(tagOf(child)) ?? []), textOf(child)]);
  return listing;
}

class PropertyEdit {
  readonly xml: XmlEdit;
  readonly roles = new Map<string, TagRole>();
  readonly #encode: (text: string) => string;

  constructor(xml: XmlEdit, { encode = (text) => text }: PropertyFormat) {
    this.xml = xml;
    this.#encode = encode;
  }

  #holdersOf(key: string): XmlElement[] {
    return this.xml.parent.children.filter((child) => keyOf(child) === key);
  }

  /** EPUB 3 says more of an element, such as an author's role, in others that refer to it. */
  #refinementsOf({ attributes: { id } }: XmlElement): XmlElement[] {
    return id ? this.xml.parent.children.filter((one) => one.attributes.refines === `#${id}`) : [];
  }

  #remove(element: XmlElement, isNeighbour: boolean): void {
    this.xml.remove(element);
    if (isNeighbour) this.roles.set(tagOf(element), 'neighbour');
    for (const other of this.#refinementsOf(element)) {
      this.xml.remove(other);
      this.roles.set(tagOf(other), 'neighbour');
    }
  }

  /** An item that stays keeps its element, with the attributes and refinements of that. */
  #putItems(property: Property, items: string[]): void {
    const holders = this.#holdersOf(keyOf(property));
    const kept = items.map((item) => holders.find(({ text }) => text.trim() === item));
    for (const holder of holders) if (!kept.includes(holder)) this.#remove(holder, false);
    const places = holders.filter((holder) => kept.includes(holder));
    const firstNew = kept.indexOf(undefined);
    for (const place of places) this.xml.remove(place);
    for (const [at, item] of items.entries()) {
      const element = kept[at];
      if (!element) this.xml.add(property, item);
      else this.xml.move(element, firstNew < 0 || at < firstNew ? places[at] : undefined);
    }
  }

  #putText(field: string, property: Property, items: string[]): void {
    const holders = this.#holdersOf(keyOf(property));
    const isMain = (one: XmlElement): boolean =>
      this.#refinementsOf(one).some(({ text }) => text.trim() === 'main');
    const holder = holders.find(isMain) ?? holders.find(({ text }) => text.trim()) ?? holders[0];
    const separator = field === 'tags' ? keywordSeparator(holder?.text, ', ') : undefined;
    const [only = ''] = items;
    const text = this.#encode(
      items.length > 1 ? listText(field, items, holder?.text, separator) : only,
    );
    if (property.pattern?.test(text) === false)
      decline(`the format cannot hold ${field} as ${text}`);
    const { valueIn, attributes } = property;
    if (holder && valueIn) this.xml.setAttribute(holder, valueIn, text);
    else if (holder) this.xml.setText(holder, text);
    else if (valueIn) this.xml.add({ ...property, attributes: { ...attributes, [valueIn]: text } });
    else this.xml.add(property, text);
  }

  put(field: string, property: Property, value: FieldValue | null): void {
    if (value !== null && property.isRepeated) return this.#putItems(property, listOf(value));
    if (value !== null) return this.#putText(field, property, listOf(value));
    if (property.isRequired) decline(`the format requires a ${field}`);
    const own = keyOf(property);
    for (const key of [own, ...(property.standIns ?? [])])
      for (const element of this.#holdersOf(key)) this.#remove(element, key !== own);
  }
}

export function editProperties(
  bytes: Buffer,
  changes: FieldChanges,
  format: PropertyFormat,
  limits: Limits,
): { bytes: Buffer; alsoChanged: TagChange[] } {
  const edit = new PropertyEdit(new XmlEdit(bytes, format.parent, limits), format);
  const before = edit.xml.parent;
  if (before.children.some(({ local }) => local === 'dc-metadata'))
    decline('its properties are in the form of OEB 1, which is not written');
  const own = new Set<string>();
  for (const [field, value] of Object.entries(changes)) {
    const property = format.table[field] ?? decline(`the format has no place for ${field}`);
    edit.put(field, property, value);
    own.add(keyOf(property));
  }
  const edited = edit.xml.toBuffer();
  const after = new XmlEdit(edited, format.parent, limits).parent;
  for (const child of [...before.children, ...after.children])
    if (own.has(keyOf(child)) && !edit.roles.has(tagOf(child))) edit.roles.set(tagOf(child), 'own');
  const roleOf = (tag: string): TagRole | undefined => edit.roles.get(tag);
  return {
    bytes: edited,
    alsoChanged: checkNativeValues(listingOf(before), listingOf(after), roleOf),
  };
}
