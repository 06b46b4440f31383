/** Where a PDF holds each field besides XMP, for reading and for writing. */
import { allKeysOf, copy, joinTables, main, read } from '../lib/tag-table.js';
import type { TagTable } from '../lib/tag-table.js';
import { ALL_XMP_TAGS } from '../lib/xmp/tags.js';

/** A field that has a row here is also written to XMP, if that has a place for it. */
export const INFO_TAGS: TagTable = {
  title: [main('Title', 'PDF:Title')],
  description: [main('Subject', 'PDF:Subject')],
  creator: [main('Author', 'PDF:Author')],
  tags: [
    main('Keywords', 'PDF:Keywords', { isList: true }),
    copy('AAPL:Keywords', 'PDF:AppleKeywords', { isList: true }),
  ],
  // It holds only whole times, so code of its own writes it.
  date: [read('CreationDate')],
  rating: [],
  language: [read('Lang')],
  copyright: [read('Copyright')],
  pages: [read('PageCount')],
  publisher: [read('Publisher')],
  series: [],
  isbn: [read('ISBN')],
  people: [],
  tag_paths: [],
  label: [],
  location: [],
  city: [],
  region: [],
  country: [],
};

export const ALL_PDF_TAGS = joinTables(ALL_XMP_TAGS, INFO_TAGS);

export const KEY_TABLES = { Info: allKeysOf(INFO_TAGS), 'Else, from XMP': allKeysOf(ALL_XMP_TAGS) };
