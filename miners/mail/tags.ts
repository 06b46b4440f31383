import type { FieldMap } from '../../src/model/values.js';

/** The keys are the names of headers, in lower case. `recipient` joins all of its keys. */
export const MAIL_FIELDS = {
  title: ['subject'],
  description: ['comments'],
  creator: ['from', 'sender'],
  recipient: ['to', 'cc', 'bcc'],
  tags: ['keywords', 'x-keywords', 'x-mozilla-keys', 'x-gmail-labels'],
  date: ['date', 'delivery-date'],
  language: ['content-language'],
} satisfies FieldMap;

export const KEY_TABLES = { Headers: MAIL_FIELDS };
