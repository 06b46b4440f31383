import { messageOf } from '../../src/model/errors.js';
import type { Fields } from '../../src/model/fields.js';
import type { FieldMap } from '../../src/model/values.js';
import { parseDate } from '../../src/text/dates.js';

const dublinCore = (...terms: string[]): string[] =>
  terms.flatMap((term) => ['dc.', 'dcterms.', 'dc:', 'dcterms:'].map((prefix) => prefix + term));

export const FIELDS = {
  title: [
    ...['title', 'og:title', ...dublinCore('title'), 'twitter:title', 'meta:title'],
    ...['citation_title', 'ld:headline', 'ld:name', 'itemprop:headline'],
  ],
  description: [
    ...['description', 'og:description', ...dublinCore('description', 'abstract')],
    ...['twitter:description', 'ld:description', 'itemprop:description', 'o:description'],
  ],
  creator: [
    ...['author', ...dublinCore('creator'), 'citation_author', 'ld:author', 'ld:creator'],
    ...['itemprop:author', 'creator', 'o:author'],
  ],
  tags: [
    ...['keywords', ...dublinCore('subject'), 'article:tag', 'news_keywords'],
    ...['citation_keywords', 'ld:keywords', 'itemprop:keywords', 'o:keywords'],
  ],
  date: [
    ...['article:published_time', ...dublinCore('date.issued', 'issued', 'date'), 'date'],
    ...[...dublinCore('date.created', 'created'), 'ld:datepublished', 'itemprop:datepublished'],
    ...['citation_publication_date', 'citation_date', 'pubdate', 'publishdate', 'created'],
    ...['ld:datecreated', 'ld:uploaddate', 'o:created', 'datepublished', 'og:published_time'],
  ],
  url: ['canonical', 'og:url', 'ld:url'],
  language: [
    ...['lang', 'content-language', ...dublinCore('language'), 'language'],
    ...['ld:inlanguage', 'og:locale'],
  ],
  copyright: ['copyright', ...dublinCore('rights'), 'rights', 'ld:copyrightnotice'],
  publisher: [...dublinCore('publisher'), 'citation_publisher', 'ld:publisher', 'publisher'],
  series: ['citation_series_title', 'citation_journal_title'],
  isbn: ['citation_isbn', 'book:isbn', 'books:isbn', 'ld:isbn', 'itemprop:isbn'],
  city: ['og:locality', 'geo.placename'],
  region: ['og:region'],
  country: ['og:country-name'],
} satisfies FieldMap;

export const SVG_FIELDS = {
  title: ['title', 'dc:title'],
  description: ['desc', 'dc:description', 'dc:abstract'],
  creator: ['dc:creator'],
  tags: ['dc:subject'],
  date: ['dc:date', 'dc:created', 'dc:issued'],
  language: ['dc:language', 'lang'],
  copyright: ['dc:rights'],
  width: ['width'],
  height: ['height'],
  publisher: ['dc:publisher'],
} satisfies FieldMap;

export const KEY_TABLES = {
  Page: FIELDS,
  SVG: { ...SVG_FIELDS, orientation: ['width', 'height'] },
};

/** Keys that hold one keyword each, so that a comma is part of it. */
export const KEYWORD_ITEMS = ['article:tag'];

/** Keys that a page may repeat. Of any other, the first value counts. */
export const LIST_KEYS = new Set([...FIELDS.creator, ...FIELDS.tags, 'article:author']);

/** The first of `keys` whose value is ambiguous or no date, and why. */
export function dateFault(
  raw: Record<string, string | string[]>,
  keys: string[],
): { key: string; value: string; message: string } | undefined {
  for (const key of keys) {
    const values = raw[key];
    const value = Array.isArray(values) ? values[0] : values;
    if (value === undefined) continue;
    try {
      parseDate(value);
    } catch (error) {
      return { key, value, message: `${key}: ${messageOf(error)}` };
    }
  }
  return undefined;
}

/** Whether a JSON-LD script that cannot be parsed names a property for a field that is missing. */
export function mayHoldMore(script: string, fields: Fields): boolean {
  const text = script.toLowerCase();
  const isNamed = (key: string): boolean => key.startsWith('ld:') && text.includes(key.slice(3));
  return (['title', 'description', 'creator', 'tags', 'date'] as const).some(
    (field) => fields[field] === undefined && FIELDS[field].some(isNamed),
  );
}
