import type { FieldMap } from '../../src/model/values.js';

/** The keys of a standard set of properties, by their ids in [MS-OLEPS] and [MS-OSHARED]. */
export type PropertyNames = Readonly<Record<number, string>>;

export const SUMMARY: PropertyNames = {
  2: 'Title',
  3: 'Subject',
  4: 'Author',
  5: 'Keywords',
  6: 'Comments',
  7: 'Template',
  8: 'LastModifiedBy',
  9: 'RevisionNumber',
  10: 'TotalEditTime',
  11: 'LastPrinted',
  12: 'CreateDate',
  13: 'ModifyDate',
  14: 'Pages',
  15: 'Words',
  16: 'Characters',
  18: 'Software',
  19: 'Security',
};

export const DOCUMENT_SUMMARY: PropertyNames = {
  2: 'Category',
  3: 'PresentationTarget',
  5: 'Lines',
  6: 'Paragraphs',
  7: 'Slides',
  8: 'Notes',
  9: 'HiddenSlides',
  14: 'Manager',
  15: 'Company',
  26: 'ContentType',
  27: 'ContentStatus',
  28: 'Language',
  29: 'DocVersion',
};

export const OLE_FIELDS: FieldMap = {
  title: ['Title'],
  description: ['Comments'],
  creator: ['Author'],
  tags: ['Keywords', 'Subject'],
  date: ['CreateDate'],
  language: ['Language'],
  pages: ['Pages', 'Slides'],
};

export const KEY_TABLES = { Keys: OLE_FIELDS };
