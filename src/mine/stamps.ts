/** A stamp is a digest of all that a miner's result depends on besides the file's content. */
import type { MinerSpec } from '../config/config.js';
import { digestOf } from '../model/digest.js';
import { FIRST_FIELDS } from '../model/fields.js';
import type { FieldMap } from '../model/values.js';
import type { Setup } from './job.js';

/** Raise this when the pipeline itself gives other records, and all files are mined again. */
const PIPELINE_VERSION = 1;

/** A built-in miner's native keys, by the part of the format that holds them. */
export type KeyTables = Readonly<Record<string, FieldMap>>;

export interface MinerStamps {
  /** For a result that holds only under the present fields and encoding. */
  theseFields: number;
  /** For a result whose miner did not look at the fields. */
  anyFields: number;
  /** What release 0.1 may have stored for a result, with the fields that were declared then. */
  firstRelease: { stamp: number; declared: string[] }[];
}

/** A row for a new common field counts as a new version, so nobody has to remember to raise it. */
function versionOf(version: unknown, tables: KeyTables): unknown {
  const added = Object.values(tables)
    .flatMap((table) => Object.entries(table))
    .filter(([field]) => !Object.hasOwn(FIRST_FIELDS, field));
  return added.length > 0 ? [version, added] : version;
}

export function stampsOf(
  { options }: MinerSpec,
  version: unknown,
  tables: KeyTables,
  {
    fields,
    declared = {},
    from = {},
    encoding,
  }: Pick<Setup, 'fields' | 'declared' | 'from' | 'encoding'>,
): MinerStamps {
  const base = [PIPELINE_VERSION, versionOf(version, tables), options];
  // The config of that time is not known. Most often it is today's, or today's less its last fields.
  const entries = Object.entries(declared);
  const earlier = Array.from({ length: entries.length + 1 }, (_, count) =>
    Object.fromEntries(entries.slice(0, count)),
  );
  return {
    theseFields: digestOf([
      ...base,
      fields,
      ...(encoding ? [encoding] : []),
      ...Object.entries(from),
    ]),
    anyFields: digestOf(base),
    firstRelease: earlier.map((then) => ({
      stamp: digestOf([...base, { ...FIRST_FIELDS, ...then }]),
      declared: Object.keys(then),
    })),
  };
}
