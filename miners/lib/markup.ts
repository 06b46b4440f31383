import { decodeHTMLStrict } from 'entities/decode';

const BLOCKS = 'p|div|br|li|ul|ol|h[1-6]|blockquote|tr|td|table|hr|pre|section|figure';
const INLINE = 'a|b|i|u|em|strong|span|font|img|sub|sup|small|big|cite|code|center';
const ATTRIBUTES = String.raw`(?:\s+[\w:-]+\s*=[^<>]*)?\s*/?>`;
const BLOCK_TAG = new RegExp(`</?(?:${BLOCKS})${ATTRIBUTES}`, 'gi');
const INLINE_TAG = new RegExp(`</?(?:${INLINE})${ATTRIBUTES}`, 'gi');
/** A lone `<div>` is a text about markup. Real markup closes a tag, breaks a line or has attributes. */
const MARKUP = /<\/[a-z]\w*>|<br\s*\/?>|<\w+\s+[\w-]+=|^<p>/i;
const ENTITY = /&(?:#\d+|#x[\da-f]+|[a-z]\w{1,30});/i;

/** Publishing systems escape text that is escaped already, and put HTML where text belongs. */
export function plainText(written: string, mayHoldTags = true): string {
  let text = written;
  for (let pass = 0; pass < 3; pass++) {
    if (mayHoldTags && MARKUP.test(text))
      text = text.replace(BLOCK_TAG, ' ').replace(INLINE_TAG, '');
    if (!ENTITY.test(text)) break;
    text = decodeHTMLStrict(text);
  }
  return text === written ? text : text.replace(/\s+/g, ' ').trim();
}
