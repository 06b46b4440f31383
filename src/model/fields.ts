import { FIELD_TABLE } from './field-table.js';
import type { FieldDefinition } from './field-table.js';

export type FieldType = 'text' | 'multi' | 'number' | 'date';
export type FieldValue = string | string[] | number;
export type FieldTypes = Readonly<Record<string, FieldType>>;

/** Inferred through a function, the declared type lists each field, as the API report needs. */
function typesOf<Table extends Record<string, FieldDefinition>>(
  table: Table,
): { readonly [Name in keyof Table]: Table[Name]['type'] } {
  const types = Object.entries(table).map(([name, { type }]) => [name, type]);
  return Object.fromEntries(types) as { [Name in keyof Table]: Table[Name]['type'] };
}

/** The type of each common field. */
export const COMMON_FIELDS = typesOf(FIELD_TABLE);

type Common = typeof COMMON_FIELDS;
type ValueOf<Type> = Type extends 'multi' ? string[] : Type extends 'number' ? number : string;

/** A file's fields by name. A field is absent when unknown, never empty. */
export type Fields = { -readonly [Name in keyof Common]?: ValueOf<Common[Name]> } & {
  [name: string]: FieldValue | undefined;
};

/**
 * The common fields of release 0.1. Only these always have their type: a config may declare a later
 * one otherwise. They are part of every stamp that release stored, so never change them.
 */
// prettier-ignore
export const FIRST_FIELDS: FieldTypes = {
  title: 'text', description: 'text', creator: 'multi', tags: 'multi', date: 'date',
  rating: 'number', url: 'text', language: 'text', copyright: 'text', make: 'text', model: 'text',
  width: 'number', height: 'number', latitude: 'number', longitude: 'number', album: 'text',
  genre: 'multi', track: 'number', duration: 'number', pages: 'number',
};

const DEFINITIONS = new Map<string, FieldDefinition>(Object.entries(FIELD_TABLE));

/** Whether a field became a common one after release 0.1, so that users may have given it their own meaning. */
export const isLaterField = (field: string): boolean =>
  DEFINITIONS.has(field) && !Object.hasOwn(FIRST_FIELDS, field);

/** Types alone do not tell a later field from one that is declared with the same type. */
const DECLARED = new WeakMap<FieldTypes, FieldTypes>();

/** The types of the common fields together with those that a config declares. */
export function withDeclared(declared: FieldTypes, types: FieldTypes = COMMON_FIELDS): FieldTypes {
  const all = { ...types, ...declared };
  DECLARED.set(all, declared);
  return all;
}

/** Undefined unless the field is a common one. A later field that `types` declares is the user's own. */
export function definitionOf(field: string, types?: FieldTypes): FieldDefinition | undefined {
  const definition = DEFINITIONS.get(field);
  if (!definition || !types || Object.hasOwn(FIRST_FIELDS, field)) return definition;
  const isOwn = types[field] !== definition.type || DECLARED.get(types)?.[field] !== undefined;
  return isOwn ? undefined : definition;
}

/** Whether a field joins the items of all sources. */
export const isUnion = (field: string, types?: FieldTypes): boolean =>
  definitionOf(field, types)?.isUnion === true;

const fieldsBy = (column: 'aliases' | 'suggestedFor'): ReadonlyMap<string, string> =>
  new Map(
    [...DEFINITIONS].flatMap(
      ([field, row]) => row[column]?.map((name) => [name, field] as const) ?? [],
    ),
  );

const ALIASES = fieldsBy('aliases');

/** The field that is meant by a name from another program. */
export const SUGGESTED_FIELDS = fieldsBy('suggestedFor');

/** Names that queries give to the record's own keys, so no field can be declared with them. */
export const RESERVED_NAMES: readonly string[] =
  'id host path name size mtime indexed mime type ext in has near errors'.split(' ');

/** What a declared field may be called. It also names attribute files, so it holds no dot or slash. */
export const FIELD_NAME = /^[\p{Ll}\p{Lo}][\p{Ll}\p{Lo}\p{M}\p{N}_-]{0,63}$/u;

/** The type of a common or declared field. */
export function typeOf(field: string, types: FieldTypes): FieldType | undefined {
  return Object.hasOwn(types, field) ? types[field] : undefined;
}

/** The field that a typed key stands for: `Author` gives `creator`, unless `author` is declared. */
export function standardName(key: string, types: FieldTypes = COMMON_FIELDS): string {
  const name = key.trim().normalize().toLowerCase();
  const field = typeOf(name, types) ? undefined : ALIASES.get(name);
  return field && definitionOf(field, types) ? field : name;
}

/** The other names that a field goes by. */
export function aliasesOf(field: string): string[] {
  return [...(definitionOf(field)?.aliases ?? [])];
}
