/**
 * A query as every back end receives it. Aliases, units, relative times and paths are resolved, and
 * texts are folded. `matches` in evaluate/matches.ts is the reference for each node's meaning.
 */

/** The record's own keys. `name` is the file name, `type` the part of `mime` before the slash. */
export const TEXT_KEYS = ['path', 'name', 'ext', 'mime', 'type', 'host', 'errors'] as const;
/** `mtime` and `indexed` count as epoch milliseconds. */
export const NUMBER_KEYS = ['id', 'size', 'mtime', 'indexed'] as const;
export type RecordKey = (typeof TEXT_KEYS)[number] | (typeof NUMBER_KEYS)[number];

export type CalendarUnit = 'year' | 'month';

/** What a condition looks at. subjects.ts gives its texts, numbers and periods in a record. */
export type Subject =
  /** The file name, and the texts of every field but `date`. */
  | { kind: 'any' }
  /** With `unit`, the year or month of the field's date, as `calendarValueOf` gives it. */
  | { kind: 'field'; name: string; unit?: CalendarUnit }
  | { kind: 'key'; name: RecordKey }
  /** `name` is `miner::key` in lower case, and stands for the key in any letter case. */
  | { kind: 'raw'; name: string };

/** Logic has two values: a condition on something absent is false, and its negation true. */
export type Query =
  /** With no parts, `and` is true and `or` is false. */
  | { kind: 'and' | 'or'; parts: Query[] }
  | { kind: 'not'; part: Query }
  /**
   * One of the `wordingsOf` one single text holds these words in a row; with `prefix`, the last need only start a
   * word. There is at least one word, and none holds a space.
   */
  | { kind: 'words'; subject: Subject; words: string[]; prefix: boolean }
  /** The same for words with wildcards, as `holdsPhrase` takes them. No lone `*` is first or last. */
  | { kind: 'wordPatterns'; subject: Subject; words: string[] }
  /** `fold` of one text `fits` the pattern. */
  | { kind: 'pattern'; subject: Subject; pattern: string }
  /** `fold` of one text equals `text`, or with `prefix` starts with it. */
  | { kind: 'equals'; subject: Subject; text: string; prefix: boolean }
  /** One number is from `min` to `max`, both included. Either may be infinite. */
  | { kind: 'number'; subject: Subject; min: number; max: number }
  /**
   * One period lies wholly inside: `from <= start` and `end <= to`. Either may be infinite. With
   * `overlaps`, a date that `isSpan` need only reach into the range.
   */
  | { kind: 'period'; subject: Subject; from: number; to: number; overlaps?: boolean }
  /** `scalarsOf` the subject is not empty. */
  | { kind: 'has'; subject: Subject }
  /** The path is `folder` or lies below it, byte for byte. Only the root ends in a slash. */
  | { kind: 'in'; folder: string }
  /** `distanceBetween` this point and the `latitude` and `longitude` fields is at most `metres`. */
  | { kind: 'near'; latitude: number; longitude: number; metres: number }
  | ContentQuery
  /** The record has one of these ids. The answer to a `content` node takes its place as this. */
  | { kind: 'ids'; ids: Ids };

export interface Ids extends Iterable<number> {
  readonly size: number;
  has(id: number): boolean;
}

/**
 * The file's text has these words in a row, which may hold wildcards as in `wordPatterns`. With none, it
 * has any word. A record does not hold its text, so a back end answers this before `matches` can.
 */
export interface ContentQuery {
  kind: 'content';
  words: string[];
  /** Set for a bare word of a ranked search. With `forms`, its other forms match too, also in fields. */
  bare?: 'exact' | 'forms';
}

/** A query's conditions on text. With `negated: false`, only those that a file can be found by. */
export function contentIn(
  query: Query,
  { negated = true } = {},
  isNegated = false,
): ContentQuery[] {
  if ('parts' in query)
    return query.parts.flatMap((part) => contentIn(part, { negated }, isNegated));
  if (query.kind === 'not') return contentIn(query.part, { negated }, !isNegated);
  return query.kind === 'content' && (negated || !isNegated) ? [query] : [];
}

export const EVERYTHING: Query = { kind: 'and', parts: [] };

export function joined(kind: 'and' | 'or', parts: Query[]): Query {
  const [only] = parts;
  return only && parts.length === 1 ? only : { kind, parts };
}

/**
 * An order of records by `sortKeysOf`. Records with no key come last in either direction. Ties that
 * `next` leaves, and all records where no sort is given, go by the bytes of the path and then of the host, ascending.
 */
export interface Sort {
  subject: Subject;
  by: 'text' | 'number' | 'period';
  descending: boolean;
  /** Orders the ties, also the records with no key. */
  next?: Sort;
}
