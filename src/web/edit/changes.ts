/** From what the form holds to what `set` and `unset` take. */
import type { EditRequest } from '../../http/messages.js';
import type { Fields } from '../../model/fields.js';

export type Changes = Required<Pick<EditRequest, 'set' | 'unset'>>;

/** The fields that have an input of their own. */
export const PLAIN_FIELDS = ['rating', 'title', 'description', 'date'] as const;

export type Draft = Record<
  (typeof PLAIN_FIELDS)[number] | 'addTags' | 'removeTags' | 'otherField' | 'otherValue',
  string
>;

/** With the fields of the one file that is edited. For several files, an empty input changes nothing. */
export function draftOf(fields: Fields = {}): Draft {
  const { rating = '', title = '', description = '', date = '' } = fields;
  const empty = { addTags: '', removeTags: '', otherField: '', otherValue: '' };
  return { rating: String(rating), title, description, date, ...empty };
}

/** Cuts at commas and semicolons. `\,` stays, as `set` reads it too. */
export const tagsIn = (text: string): string[] =>
  text
    .split(/(?<!\\)[,;]/)
    .map((tag) => tag.trim())
    .filter(Boolean);

export const asTyped = (tag: string): string => tag.replace(/[,;]/g, '\\$&');

export const ratingChanges = (stars: number): Changes =>
  stars === 0 ? { set: [], unset: ['rating'] } : { set: [`rating=${stars}`], unset: [] };

export function changesOf(draft: Draft, before: Draft): Changes {
  const set = [
    ...tagsIn(draft.addTags).map((tag) => `tags=+${tag}`),
    ...tagsIn(draft.removeTags).map((tag) => `tags=-${tag}`),
  ];
  const unset: string[] = [];
  const assign = (field: string, value: string): unknown =>
    value.trim() ? set.push(`${field}=${value.trim()}`) : unset.push(field);
  for (const field of PLAIN_FIELDS) {
    if (draft[field].trim() === before[field].trim()) continue;
    assign(field, field === 'rating' && draft.rating === '0' ? '' : draft[field]);
  }
  if (draft.otherField) assign(draft.otherField, draft.otherValue);
  return { set, unset };
}
