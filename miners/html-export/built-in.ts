import type { TextFormat } from '../../src/model/text-format.js';

const FIRST_TAG =
  /^[^\w<]*<(?:table|tr|style|meta|div|p|h\d|br|b|font|center|span|link|title)[\s/>]/i;

/** Web applications export a piece of a page, such as a bare table, as a Word or Excel file. */
export default {
  order: 65,
  version: 1,
  matches: ({ mime, extension }) => mime === 'text/plain' && /^(?:doc|xls)$/.test(extension),
  confirms: (head) => FIRST_TAG.test(head.toString('latin1', 0, 1024).replaceAll('\0', '')),
} satisfies TextFormat;
