import { pathFromBytes, pathToBytes } from '../../src/fs/paths.js';
import { recordFromJson } from '../../src/model/record.js';
import type { FileRecord } from '../../src/model/record.js';
import { isByPath } from '../../src/query/evaluate/order.js';
import type {
  FolderCount,
  Listing,
  PlaceVisitor,
  Position,
  Slice,
  ValueChoice,
} from '../../src/query/listing.js';
import type { ValueCount } from '../../src/query/source.js';
import type { Query, Sort, Subject } from '../../src/query/tree.js';
import type { Conditions } from './conditions.js';
import { escapeText, FACT, unescapeText } from './facts.js';
import { columnOf } from './parts.js';
import { ownIdOf, SharedIds } from './shared-ids.js';
import { limitOf, orderOf, sortKeyOf } from './source.js';
import type { PostgresSource } from './source.js';

/** A size and a hash. */
export interface Content {
  size: number;
  sha256: string;
}

const SHA256: Subject = { kind: 'raw', name: 'hash::sha256' };
export const HAS_HASH: Query = { kind: 'has', subject: SHA256 };

const field = (name: string): Subject => ({ kind: 'field', name });

export async function sharedIdsOf(source: PostgresSource): Promise<SharedIds> {
  const text = 'select host from metamine.hosts order by host';
  const rows = await source.rows<{ host: string }>(text, { values: [] });
  return new SharedIds(rows.map(({ host }) => host));
}

function recordOf(json: string, ids: SharedIds): FileRecord {
  const record = recordFromJson(json);
  return { ...record, id: ids.idOf(record.host, record.id) };
}

/** The record with an id that a listing gave. */
export async function recordWithId(
  source: PostgresSource,
  id: number,
): Promise<FileRecord | undefined> {
  const ids = await sharedIdsOf(source);
  const [row] = await source.rows<{ record: string }>(
    'select record from metamine.records where id = $1 and host = $2 limit 1',
    { values: [ownIdOf(id), ids.hostOf(id)] },
  );
  return row && recordOf(row.record, ids);
}

/** Whether a record comes after a position. */
function isAfter(conditions: Conditions, sort: Sort | undefined, position: Position): string {
  const [key, ...keys] = position.keys;
  const path = (): string => conditions.parameter(pathToBytes(position.path), 'bytea');
  if (!sort) return `(path, host) > (${path()}, ${conditions.parameter(position.host, 'text')})`;
  const own = sortKeyOf(conditions, sort);
  const amongTies = isAfter(conditions, sort.next, { ...position, keys });
  if (key === undefined) return `(${own} is null and ${amongTies})`;
  const value = isByPath(sort)
    ? path()
    : typeof key === 'string'
      ? conditions.parameter(escapeText(key), 'text')
      : conditions.parameter(columnOf(sort.subject) === 'id' ? ownIdOf(key) : key, 'float8');
  const isBeyond = `coalesce(${own} ${sort.descending ? '<' : '>'} ${value}, true)`;
  return `(case when ${own} = ${value} then ${amongTies} else ${isBeyond} end)`;
}

/** The matches of all hosts. Their ids are unique among those: see SharedIds. */
export class PostgresListing implements Listing {
  readonly #source: PostgresSource;
  readonly #query: Query;

  constructor(source: PostgresSource, query: Query) {
    this.#source = source;
    this.#query = query;
  }

  /** `statement` gets the condition that the matches meet, and `also`. */
  async #rows<Row>(
    statement: (matches: string, conditions: Conditions) => string,
    ...also: Query[]
  ): Promise<Row[]> {
    const query: Query = { kind: 'and', parts: [this.#query, ...also] };
    const conditions = await this.#source.conditionsFor(query);
    return this.#source.rows<Row>(statement(`(${conditions.of(query)})`, conditions), conditions);
  }

  count(): Promise<number> {
    return this.#source.count(this.#query);
  }

  async ids(): Promise<number[]> {
    const rows = await this.#rows<{ host: string; id: string }>(
      (matches) => `select host, id from metamine.records where ${matches}`,
    );
    const ids = await sharedIdsOf(this.#source);
    return rows.map(({ host, id }) => ids.idOf(host, Number(id)));
  }

  async records({ sort, after, offset, limit }: Slice): Promise<FileRecord[]> {
    const rows = await this.#rows<{ record: string }>(
      (matches, conditions) => `select record from metamine.records
        where ${matches} and ${after ? isAfter(conditions, sort, after) : 'true'}
        order by ${orderOf(conditions, sort)} ${limitOf(conditions, limit)}
        offset ${conditions.parameter(offset, 'bigint')}`,
    );
    const ids = await sharedIdsOf(this.#source);
    return rows.map(({ record }) => recordOf(record, ids));
  }

  async values(subject: Subject, { limit, start }: ValueChoice): Promise<ValueCount[]> {
    const holder = subject.kind === 'field' ? field(subject.name) : subject;
    const rows = await this.#rows<{ number: number | null; text: string; count: string }>(
      (matches, conditions) => `select * from (
        select number, mode() within group (order by text) as text, count(distinct (host, key)) as count
        from metamine.records, lateral (
          select distinct ${FACT.exactNumber} as number, ${FACT.text} as text, ${FACT.folded} as folded
          from ${conditions.factsOf(subject)}
        ) as held
        where ${matches}
          and strpos(' ' || coalesce(folded, number::text), ${conditions.parameter(` ${start ?? ''}`, 'text')}) > 0
        group by number, folded
      ) as counts order by count desc, number nulls last, text ${limitOf(conditions, limit)}`,
      { kind: 'has', subject: holder },
    );
    return rows.map(({ number, text, count }) => ({
      value: number ?? unescapeText(text),
      count: Number(count),
    }));
  }

  async folders(): Promise<FolderCount[]> {
    // The escaped form keeps each slash, and lets a pattern work on bytes that are not UTF-8.
    const rows = await this.#rows<{ folder: Buffer; count: string }>(
      (
        matches,
      ) => `select decode(regexp_replace(encode(path, 'escape'), '/[^/]*$', ''), 'escape') as folder,
        count(*) from metamine.records where ${matches} group by 1`,
    );
    return rows.map(({ folder, count }) => ({
      value: pathFromBytes(folder) || '/',
      count: Number(count),
    }));
  }

  async places(visit: PlaceVisitor): Promise<void> {
    const [latitude, longitude] = [field('latitude'), field('longitude')];
    const rows = await this.#rows<{
      host: string;
      id: string;
      north: number | null;
      east: number | null;
    }>(
      (matches, conditions) => {
        const numberOf = (subject: Subject): string =>
          `(select min(${FACT.exactNumber}) from ${conditions.factsOf(subject)})`;
        return `select host, id, ${numberOf(latitude)} as north, ${numberOf(longitude)} as east
          from metamine.records where ${matches}`;
      },
      { kind: 'has', subject: latitude },
    );
    const ids = await sharedIdsOf(this.#source);
    for (const { host, id, north, east } of rows)
      if (north !== null && east !== null) visit(ids.idOf(host, Number(id)), north, east);
  }

  /** By the hashes that the hosts stored: the largest first, and then by hash. */
  async duplicates(
    after: Content | undefined,
    limit: number,
    mostRecords: number,
  ): Promise<(Content & { count: number; records: FileRecord[] })[]> {
    const rows = await this.#rows<Content & { count: string; records: string[] }>(
      (matches, conditions) => {
        const isLater = ({ size, sha256 }: Content): string =>
          `(-size, sha256) > (${conditions.parameter(-size, 'float8')}, ${conditions.parameter(sha256, 'text')})`;
        return `with hashed as (
          select host, key, path, size, (select min(${FACT.text}) from ${conditions.factsOf(SHA256)}) as sha256
          from metamine.records where ${matches} and size > 0
        ), repeated as (
          select size, sha256, count(*) from hashed where ${after ? isLater(after) : 'true'}
          group by size, sha256 having count(*) > 1 order by size desc, sha256 ${limitOf(conditions, limit)}
        ), members as (
          select *, row_number() over (partition by size, sha256 order by path, host) as place
          from repeated join hashed using (size, sha256)
        )
        select members.size, sha256, count, array_agg(record order by place) as records
        from members join metamine.records using (host, key)
        where place <= ${conditions.parameter(mostRecords, 'bigint')}
        group by members.size, sha256, count order by members.size desc, sha256`;
      },
      HAS_HASH,
    );
    const ids = await sharedIdsOf(this.#source);
    return rows.map(({ size, sha256, count, records }) => ({
      ...{ size, sha256, count: Number(count) },
      records: records.map((record) => recordOf(record, ids)),
    }));
  }
}
