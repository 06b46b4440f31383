/** Lists that a format holds as one text. */
import { definitionOf } from '../../src/model/fields.js';

/**
 * The text for a field's `items` where it was `old`. The items that stay keep what stood between
 * them, as `Folk, World, & Country` is one genre to other programs although it is read as three.
 */
export function listText(
  field: string,
  items: readonly string[],
  old: string | undefined,
  separator = '; ',
): string {
  const parts = (old ?? '').split(definitionOf(field)?.keepsCommas ? /(;)/ : /([,;])/);
  let [text, count, mark] = ['', 0, ''];
  for (let at = 0; at < parts.length; at += 2) {
    // Of the marks around an item that goes, the stronger one stays.
    if (mark !== ';') mark = parts[at - 1] ?? '';
    const part = parts[at] ?? '';
    if (part.trim() !== items[count]) continue;
    text += count++ === 0 ? part.trimStart() : mark + part;
    mark = '';
  }
  return [text.trimEnd(), ...items.slice(count)].filter(Boolean).join(separator);
}

/** Keywords go on with the separator that they have. */
export const keywordSeparator = (old: string | undefined, usual: string): string =>
  /[,;] ?/.exec(old ?? '')?.[0] ?? usual;
