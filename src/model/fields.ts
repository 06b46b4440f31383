export type FieldType = 'text' | 'multi' | 'number' | 'date';
export type FieldValue = string | string[] | number;
export type FieldTypes = Readonly<Record<string, FieldType>>;

/** The common fields. Types, config checks, queries and docs all derive from this table. */
export const COMMON_FIELDS = {
  title: 'text',
  description: 'text',
  creator: 'multi',
  tags: 'multi',
  date: 'date',
  rating: 'number',
  url: 'text',
  language: 'text',
  copyright: 'text',
  make: 'text',
  model: 'text',
  width: 'number',
  height: 'number',
  latitude: 'number',
  longitude: 'number',
  album: 'text',
  genre: 'multi',
  track: 'number',
  duration: 'number',
  pages: 'number',
} as const satisfies FieldTypes;

type Common = typeof COMMON_FIELDS;
type ValueOf<Type> = Type extends 'multi' ? string[] : Type extends 'number' ? number : string;

/** A file's fields by name. A field is absent when unknown, never empty. */
export type Fields = { -readonly [Name in keyof Common]?: ValueOf<Common[Name]> } & {
  [name: string]: FieldValue | undefined;
};

/** The lowest and highest value that a number field takes. */
export const FIELD_RANGES: Readonly<Record<string, readonly [number, number]>> = {
  rating: [0, 5],
  width: [1, Infinity],
  height: [1, Infinity],
  latitude: [-90, 90],
  longitude: [-180, 180],
  track: [0, Infinity],
  duration: [0, Infinity],
  pages: [1, Infinity],
};

const ALIASES = new Map(
  Object.entries({
    creator: ['author', 'authors', 'artist', 'artists', 'creators'],
    tags: ['tag', 'keyword', 'keywords', 'subject', 'subjects'],
    description: ['comment', 'caption', 'summary'],
    url: ['source'],
    language: ['lang'],
    copyright: ['rights'],
    genre: ['genres'],
  }).flatMap(([field, aliases]) => aliases.map((alias) => [alias, field] as const)),
);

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
  return typeOf(name, types) ? name : (ALIASES.get(name) ?? name);
}

/** The other names that a field goes by. */
export function aliasesOf(field: string): string[] {
  return [...ALIASES].filter(([, target]) => target === field).map(([alias]) => alias);
}
