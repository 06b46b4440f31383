import type { TextSection } from '../../model/document-text.js';
import type { TextReader } from './reader.js';

/** The ids of a text's sections in one member, or outside all, and on one page if that is given. */
export function sectionsAt(
  { db }: TextReader,
  text: number,
  { page, part }: Omit<TextSection, 'text'>,
): number[] {
  const sql = `SELECT json_group_array(id ORDER BY id) FROM sections JOIN bodies USING (id)
    WHERE text = ? AND ifnull(part, '') = ? AND ? IN (0, page)`;
  return db.lists<[number[]]>(sql, text, part ?? '', page ?? 0)[0];
}
