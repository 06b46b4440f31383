import type { FieldMap } from '../../src/model/values.js';

/** The keys are RTF's control words. */
export const RTF_FIELDS: FieldMap = {
  title: ['title'],
  description: ['doccomm'],
  creator: ['author'],
  tags: ['keywords', 'subject'],
  date: ['creatim'],
  copyright: ['copyright'],
  pages: ['nofpages'],
};

export const KEY_TABLES = { Keys: RTF_FIELDS };
