import type { Config, IndexOptions } from '../config/config.js';
import { expandPath, realPathOf } from '../fs/resolve-path.js';
import { FIRST_FIELDS, typeOf } from '../model/fields.js';
import type { FieldTypes } from '../model/fields.js';
import type { FileRecord } from '../model/record.js';
import type { SearchHit } from '../model/search-hit.js';
import { isContent } from '../query/parse/content.js';
import { lookUp, plainName } from '../query/parse/names.js';
import { allOf, namesIn, parseRequirements } from '../query/parse/parse.js';
import type { QueryText, Requirement } from '../query/parse/parse.js';
import type { RecordSource } from '../query/source.js';
import type { Query } from '../query/tree.js';

export interface QueryOptions extends IndexOptions {
  /** The URL of a PostgreSQL database to ask instead of the index. */
  from?: string;
  /** Told when the text of files is asked for, and is missing or incomplete. The default is a process warning. */
  onNote?: (message: string) => void;
  /** @internal Whether the matches are about to be changed. */
  isForEdit?: boolean;
}

/** A parsed query and the open source that it is for. The caller closes the source. */
export interface Search<Source extends RecordSource = RecordSource> {
  source: Source;
  query: Query;
  /** The parts of `query`. */
  requirements: Requirement[];
  /** Enough to look up the names that it was opened with. */
  fields: FieldTypes;
}

/** @internal A search whose matches can be ranked, in the index or in a database. */
export interface OpenSearch extends Search {
  rank(): Promise<{
    /** The best first. */
    records(limit?: number): AsyncIterable<FileRecord>;
    hit(record: FileRecord): SearchHit | Promise<SearchHit>;
  }>;
  /** Closes the source too. */
  close(): Promise<void>;
}

/** `\xE9` may stand for a byte that is not UTF-8, and `\x0A` for a line break. Neither can be typed. */
const withBytes = (path: string): string =>
  path.replace(/\\x([89A-F][\dA-F]|0[AD])/g, (_, hex: string) =>
    String.fromCharCode(parseInt(hex, 16) + (hex < '80' ? 0 : 0xdc00)),
  );

/** A folder may be typed through a link, or with its accents composed otherwise than on disk. */
function pathsOf(typed: string): string[] {
  const path = expandPath(typed);
  const composed = [path.normalize('NFC'), path.normalize('NFD')];
  return [...new Set([path, realPathOf(path), ...composed, withBytes(path)])];
}

/** The config, for the fields that it declares. */
export interface QueryConfig {
  /** Whether the caller named it, and so means it to count. */
  isNamed: boolean;
  load: () => Promise<Config>;
}

/** @internal */
export async function languagesIn(config: QueryConfig): Promise<string[] | undefined> {
  const { text } = await config.load();
  return text ? text.languages : undefined;
}

/** Loading a config takes longer than all the rest of a query, so the default one is a last resort. */
async function fieldsFor(
  source: RecordSource,
  names: readonly string[],
  config: QueryConfig,
): Promise<FieldTypes> {
  const declared = config.isNamed ? (await config.load()).fields : FIRST_FIELDS;
  const open = names.filter((name) => !lookUp(name, {}) && !typeOf(plainName(name), declared));
  if (open.length === 0) return declared;
  const known = { ...(await source.fields([...open, ...open.map(plainName)])), ...declared };
  // Without `date`, `year` and `month` are found only as fields, which the config may yet declare.
  const { date: _, ...undated } = known;
  if (open.every((name) => lookUp(name, undated) ?? isContent(name))) return known;
  if (open.every((name) => lookUp(name, known) ?? isContent(name)))
    return { ...known, ...(await config.load()).fields };
  return { ...(await source.fields()), ...known, ...(await config.load()).fields };
}

/** `names` are further fields that the caller will look up. */
export async function prepareSearch<Source extends RecordSource>(
  open: () => Promise<Source>,
  text: QueryText,
  names: readonly string[],
  config: QueryConfig,
  { isRanked = false } = {},
): Promise<Search<Source>> {
  const used = [...new Set([...namesIn(text), ...names])];
  const source = await open();
  try {
    const fields = await fieldsFor(source, used, config);
    const requirements = parseRequirements(text, { fields, now: Date.now(), pathsOf, isRanked });
    return { source, fields, requirements, query: allOf(requirements) };
  } catch (error) {
    await source.close();
    throw error;
  }
}
