/** The keys that give each field, best first. */
import type { FieldMap } from '../../src/model/values.js';

export const OOXML_FIELDS: FieldMap = {
  title: ['title'],
  description: ['description'],
  creator: ['creator'],
  tags: ['keywords', 'subject'],
  date: ['created'],
  language: ['language'],
  pages: ['Pages', 'Slides'],
};

export const ODF_FIELDS: FieldMap = {
  title: ['title'],
  description: ['description'],
  // In ODF, `dc:creator` and `dc:date` tell of the last change.
  creator: ['initial-creator', 'creator'],
  tags: ['keyword', 'subject'],
  date: ['creation-date', 'date'],
  language: ['language'],
  copyright: ['rights'],
  pages: ['page-count'],
  publisher: ['publisher'],
};

export const EPUB_FIELDS: FieldMap = {
  title: ['title', 'dcterms:title'],
  description: ['description', 'dcterms:description'],
  creator: ['creator', 'dcterms:creator'],
  tags: ['subject'],
  date: [
    'date:publication',
    'date',
    'dcterms:issued',
    'date:original-publication',
    'date:creation',
  ],
  language: ['language'],
  copyright: ['rights', 'dcterms:rights'],
  pages: ['schema:numberOfPages'],
  publisher: ['publisher', 'dcterms:publisher'],
  series: ['calibre:series', 'belongs-to-collection'],
};

export const IWORK_FIELDS: FieldMap = {
  title: ['title'],
  description: ['comment'],
  creator: ['authors'],
  tags: ['keywords'],
  copyright: ['copyright'],
};

export const KEY_TABLES = {
  OOXML: OOXML_FIELDS,
  OpenDocument: ODF_FIELDS,
  EPUB: { ...EPUB_FIELDS, isbn: ['identifier', 'source'] },
  iWork: IWORK_FIELDS,
};
