/** The table of a format that is read by our own code and written by ExifTool. */
import type { FieldMap } from '../../src/model/values.js';

interface Traits {
  /** It holds a real list. Any other gets the items joined. */
  isList?: boolean;
  /** It holds a text for each language. Only the default one is written. */
  isTranslated?: boolean;
  /** Code reads it, together with another key or in another unit. */
  isComputed?: boolean;
}

/** One place where a format holds a field. */
export interface Tag extends Traits {
  /** Its key in `raw`, if it is read. */
  key?: string;
  /** ExifTool's name for it, and when it is written. */
  written?: { name: string; role: 'main' | 'copy' | 'standIn' };
}

/** For each field its tags, in the order in which they are read. */
export type TagTable = Readonly<Record<string, readonly Tag[]>>;

const withRole =
  (role: NonNullable<Tag['written']>['role']) =>
  (key: string | undefined, name: string, traits?: Traits): Tag => ({
    key,
    written: { name, role },
    ...traits,
  });

/** Always written. */
export const main = withRole('main');
/** Kept in agreement where the file has it. */
export const copy = withRole('copy');
/** Read only for want of the others, so left alone until the field is removed. */
export const standIn = withRole('standIn');
/** Never written. */
export const read = (key: string): Tag => ({ key });
/** Read and written by code of its own. */
export const computed = (key: string): Tag => ({ key, isComputed: true });

/** The tags of each field in several tables, one table after the other. */
export function joinTables(...tables: TagTable[]): TagTable {
  const joined: Record<string, Tag[]> = {};
  for (const [field, tags] of tables.flatMap((table) => Object.entries(table)))
    (joined[field] ??= []).push(...tags);
  return joined;
}

const keysWhere = (table: TagTable, isWanted: (tag: Tag) => boolean): FieldMap =>
  Object.fromEntries(
    Object.entries(table)
      .map(
        ([field, tags]) => [field, tags.filter(isWanted).flatMap(({ key }) => key ?? [])] as const,
      )
      .filter(([, keys]) => keys.length > 0),
  );

/** Every key that is read. */
export const allKeysOf = (table: TagTable): FieldMap => keysWhere(table, () => true);

/** The keys whose values are taken as they are, for `pickFields`. */
export const plainKeysOf = (table: TagTable): FieldMap =>
  keysWhere(table, (tag) => !tag.isComputed);

/** The fields that have a tag which is always written. */
export const writableFieldsOf = (table: TagTable): string[] =>
  Object.keys(table).filter((field) =>
    table[field]?.some(({ written }) => written?.role === 'main'),
  );
