/** Where each kind of document holds the fields that can be written. */
import type { XmlElement } from '../lib/xml/parse.js';
import type { NewElement } from './scribe-xml.js';

export const DC = 'http://purl.org/dc/elements/1.1/';
export const CORE = 'http://schemas.openxmlformats.org/package/2006/metadata/core-properties';
const TERMS = 'http://purl.org/dc/terms/';
const META = 'urn:oasis:names:tc:opendocument:xmlns:meta:1.0';

export interface Property extends NewElement {
  /** Each item of a list has an element of its own. */
  isRepeated?: boolean;
  /** The format does not allow it to be absent. */
  isRequired?: boolean;
  /** The values that the format allows. */
  pattern?: RegExp;
  /** It holds its value in this attribute. */
  valueIn?: string;
  /** The properties that are read for want of it, and so go when the field is removed. */
  standIns?: readonly string[];
}

export type PropertyTable = Readonly<Record<string, Property>>;

const dc = (local: string, traits?: Partial<Property>): Property => ({
  name: `dc:${local}`,
  namespace: DC,
  ...traits,
});

export const OOXML_PROPERTIES: PropertyTable = {
  title: dc('title'),
  description: dc('description'),
  creator: dc('creator'),
  tags: { name: 'cp:keywords', namespace: CORE, standIns: ['subject'] },
  date: {
    name: 'dcterms:created',
    namespace: TERMS,
    attributes: {
      'xmlns:xsi': 'http://www.w3.org/2001/XMLSchema-instance',
      'xsi:type': 'dcterms:W3CDTF',
    },
    pattern: /^[^T]*$|T..:..:/,
  },
  language: dc('language'),
};

export const ODF_PROPERTIES: PropertyTable = {
  title: dc('title'),
  description: dc('description'),
  creator: { name: 'meta:initial-creator', namespace: META, standIns: ['creator'] },
  tags: { name: 'meta:keyword', namespace: META, isRepeated: true, standIns: ['subject'] },
  date: {
    name: 'meta:creation-date',
    namespace: META,
    pattern: /^.{10}(?:$|T..:..:)/,
    standIns: ['date'],
  },
  language: dc('language'),
  copyright: dc('rights'),
  publisher: dc('publisher'),
};

export const EPUB_PROPERTIES: PropertyTable = {
  title: dc('title', { isRequired: true }),
  description: dc('description', { standIns: ['dcterms:description'] }),
  creator: dc('creator', { isRepeated: true, standIns: ['dcterms:creator'] }),
  tags: dc('subject', { isRepeated: true }),
  date: dc('date', { standIns: ['date:original-publication', 'date:creation', 'dcterms:issued'] }),
  language: dc('language', { isRequired: true }),
  copyright: dc('rights', { standIns: ['dcterms:rights'] }),
  publisher: dc('publisher'),
  series: {
    name: 'meta',
    attributes: { name: 'calibre:series' },
    valueIn: 'content',
    standIns: ['belongs-to-collection'],
  },
};

/** What a property is called, whatever its prefix. */
export function keyOf({ name, attributes = {} }: NewElement | XmlElement): string {
  const local = name.replace(/^.*:/, '').toLowerCase();
  if (local === 'meta') return attributes.property ?? attributes.name ?? local;
  const event = local === 'date' && (attributes['opf:event'] ?? attributes.event);
  return event && event !== 'publication' ? `date:${event}` : local;
}
