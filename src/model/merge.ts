import { isMoreLocal } from '../text/moments.js';
import { isUnion } from './fields.js';
import type { Fields, FieldTypes } from './fields.js';
import type { FileRecord } from './record.js';

/** The fields that one source offers for a file. */
export interface SourceFields {
  miner: string;
  priority: number;
  fields: Fields;
  inherited?: boolean;
}

export type Merged = Pick<FileRecord, 'fields' | 'sources'>;

/** Highest priority first. Equal priorities keep their order. */
export function rank(offers: readonly SourceFields[]): SourceFields[] {
  return offers.toSorted((a, b) => b.priority - a.priority);
}

/**
 * For a field the highest source wins; a union such as `tags` joins them all. Of two spellings of
 * one moment, the more local one wins. An empty text wins like any value, and leaves no field.
 */
export function merge(offers: readonly SourceFields[], types?: FieldTypes): Merged {
  const fields: Fields = {};
  const sources: Record<string, string[]> = {};
  for (const offer of rank(offers)) {
    for (const field in offer.fields) {
      const isBetter =
        field === 'date' && fields.date && isMoreLocal(offer.fields.date ?? '', fields.date);
      if (!Object.hasOwn(fields, field) || isBetter) {
        fields[field] = offer.fields[field];
        sources[field] = [offer.miner];
      } else if (
        isUnion(field, types) &&
        [fields[field], offer.fields[field]].some(Array.isArray)
      ) {
        fields[field] = union(itemsOf(fields[field]), itemsOf(offer.fields[field]));
        sources[field] = [...new Set(sources[field]).add(offer.miner)];
      }
    }
  }
  for (const field in fields) {
    if (fields[field] !== '') continue;
    delete fields[field];
    delete sources[field];
  }
  return { fields, sources };
}

/** A kept value may be older than its field, and so not a list. */
const itemsOf = (value: Fields[string]): string[] =>
  Array.isArray(value) ? value : [String(value)];

/** Composed and decomposed accents spell the same tag. */
function union(kept: string[], more: string[]): string[] {
  const known = new Set(kept.map((tag) => tag.normalize()));
  return [...kept, ...more.filter((tag) => !known.has(tag.normalize()))];
}
