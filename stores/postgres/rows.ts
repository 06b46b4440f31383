/** Records as rows, and the batched statements that write them. */
import { createHash } from 'node:crypto';
import { pathToBytes } from '../../src/fs/paths.js';
import type { Fields } from '../../src/model/fields.js';
import { merge } from '../../src/model/merge.js';
import { recordToJson } from '../../src/model/record.js';
import type { FileRecord } from '../../src/model/record.js';
import { escapeText, searchColumnsOf } from './facts.js';
import type { Sql } from './server.js';

/** A B-tree entry holds 2,700 bytes and a path 4,096, so a key has this much of its path, then a hash. */
export const KEY_PREFIX = 480;

export function keyOf(path: string): Buffer {
  const bytes = pathToBytes(path);
  if (bytes.length <= KEY_PREFIX) return bytes;
  const hash = createHash('sha256').update(bytes).digest();
  return Buffer.concat([bytes.subarray(0, KEY_PREFIX), hash]);
}

/** Characters of JSON. Its facts then stay far below the 256 MB of a jsonb value. */
const LARGEST_RECORD = 8 * 2 ** 20;
const LONGEST_LISTED_FIELD = 500;

/** Each column but the host, and how it is read from one line of text. */
const COLUMNS = {
  key: `decode(key, 'hex')`,
  path: `decode(path, 'hex')`,
  id: 'id::bigint',
  size: 'size::float8',
  mtime: 'mtime::float8',
  indexed: 'indexed::float8',
  stub: 'stub::boolean',
  terms: `coalesce(terms, '')::tsvector`,
  ranges: `coalesce(ranges, '')::tsvector`,
  facts: 'facts',
  record: 'record',
  original: `nullif(original, '')`,
};
const NAMES = Object.keys(COLUMNS) as (keyof typeof COLUMNS)[];

/** Long values wait as bytes: as strings, the garbage collector would copy a batch again and again. */
export type Row = Record<Exclude<keyof typeof COLUMNS, 'id'>, string | Buffer> & {
  id: string;
  /** For each field, `n` if it holds a number and else `t`, then its name. */
  fields: string[];
};

/** No value holds a line break, and lines cost far less to write and to parse than array literals. */
const UPSERT = `
  insert into metamine.records as old (host, ${NAMES.join()})
  select $1, ${Object.values(COLUMNS).join()}
  from unnest(${NAMES.map((_, at) => `string_to_array($${at + 2}, chr(10))`).join()})
    as line (${NAMES.join()})
  on conflict (host, key) do update set (${NAMES.join()}) = (${NAMES.map((name) => `excluded.${name}`).join()})
  where (old.record, old.original, old.stub)
    is distinct from (excluded.record, excluded.original, excluded.stub)`;

/** A record that is too large loses its largest parts, and says so. */
function fitted(record: FileRecord): [FileRecord, json: string] {
  let [fit, json] = [record, recordToJson(record)];
  for (const part of ['raw', 'fields'] as const) {
    if (json.length <= LARGEST_RECORD) break;
    const message = `the record is over ${LARGEST_RECORD / 2 ** 20} MB, so the PostgreSQL database lacks its ${part}`;
    const errors = [...fit.errors, { miner: 'postgres', message }];
    fit = { ...fit, [part]: {}, sources: part === 'raw' ? fit.sources : {}, errors };
    json = recordToJson(fit);
  }
  return [fit, json];
}

/** Kept values are the `index` source, and outrank all that the host has merged. */
function withSaved(record: FileRecord, saved: Fields): FileRecord {
  const { fields, sources } = merge([
    { miner: 'index', priority: 1, fields: saved },
    { miner: '', priority: 0, fields: record.fields },
  ]);
  for (const [field, miners] of Object.entries(sources)) {
    const named = miners.flatMap((miner) => miner || (record.sources[field] ?? []));
    sources[field] = [...new Set(named)];
  }
  return { ...record, fields, sources };
}

export function rowOf(sent: FileRecord, saved?: Fields, stub = false): Row {
  const [record, json] = fitted(saved ? withSaved(sent, saved) : sent);
  const { terms, ranges, facts } = searchColumnsOf(record);
  return {
    key: keyOf(record.path).toString('hex'),
    path: pathToBytes(record.path).toString('hex'),
    id: String(record.id),
    size: String(record.size),
    mtime: String(Date.parse(record.mtime)),
    indexed: String(Date.parse(record.indexed)),
    stub: String(stub),
    terms: Buffer.from(terms),
    ranges: Buffer.from(ranges),
    facts: Buffer.from(facts),
    record: Buffer.from(json),
    original: saved && !stub ? fitted(sent)[1] : '',
    fields: Object.entries(record.fields).map(
      ([name, value]) => (typeof value === 'number' ? 'n' : 't') + name,
    ),
  };
}

/** Rows with different paths, as the parameters of the statements that write them. */
export interface PackedRows {
  columns: Buffer[];
  fields: string[];
}

export function linesOf(values: readonly (string | Buffer)[]): Buffer {
  const size = values.reduce((sum, value) => sum + Buffer.byteLength(value) + 1, 0);
  const lines = Buffer.alloc(size - 1, '\n');
  let at = 0;
  for (const value of values) {
    at += 1 + (typeof value === 'string' ? lines.write(value, at) : value.copy(lines, at));
  }
  return lines;
}

export function packRows(rows: readonly Row[]): PackedRows | undefined {
  if (rows.length === 0) return undefined;
  const fields = [...new Set(rows.flatMap((row) => row.fields))];
  return {
    columns: NAMES.map((name) => linesOf(rows.map((row) => row[name]))),
    fields: fields.filter(({ length }) => length <= LONGEST_LISTED_FIELD).map(escapeText),
  };
}

export async function upsertRows(
  sql: Sql,
  host: string,
  rows?: PackedRows,
  onSent?: () => void,
): Promise<void> {
  if (!rows) return;
  await sql(UPSERT, [host, ...rows.columns], onSent);
  await sql(
    `insert into metamine.fields (host, name, number)
    select $1, substr(field, 2), field like 'n%' from unnest($2::text[]) as field
    on conflict do nothing`,
    [host, rows.fields],
  );
}

export interface HostRow {
  revision: string;
  finished: string | null;
}

/** Whoever writes a host's rows holds this lock, so a merge of record and kept values sees both. */
export async function lockHost(sql: Sql, host: string): Promise<HostRow> {
  for (;;) {
    const [row] = await sql<HostRow>(
      'select revision, finished from metamine.hosts where host = $1 for update',
      [host],
    );
    if (row) return row;
    await sql('insert into metamine.hosts (host) values ($1) on conflict do nothing', [host]);
  }
}
