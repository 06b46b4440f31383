/** Ready steps for the migrations in list.ts. */
import { recordFromJson } from '../../../src/model/record.js';
import { searchColumnsOf } from '../facts.js';
import { linesOf } from '../rows.js';
import { markOf } from '../saved.js';
import type { Step } from './step.js';

/** Statements that run as one transaction. */
export function runSql(activity: string, statements: string): Step {
  return { activity, runBatch: (sql) => sql(statements).then(() => ({ rows: 0 })) };
}

const MOST_ROWS = 1000;
const MOST_BYTES = 4 * 2 ** 20;

const NEXT_ROWS = `
  select host, encode(key, 'hex') as hex, record from (
    select *, sum(octet_length(record)) over (order by host, key) - octet_length(record) as before
    from (
      select host, key, record from metamine.records
      where (host, key) > ($1, decode($2, 'hex')) order by host, key limit ${MOST_ROWS}
    ) as page
  ) as sized where before < ${MOST_BYTES} order by host, key`;

/** The mark of a kept value is a digest of facts, so one that fitted the old row is made to fit the new. */
const REWRITE = `
  with fresh as (
    select host collate "C" as host, decode(hex, 'hex') as key, facts,
      coalesce(terms, '')::tsvector as terms, coalesce(ranges, '')::tsvector as ranges
    from unnest($1::text[], $2::text[], string_to_array($3, chr(10)), string_to_array($4, chr(10)),
      string_to_array($5, chr(10))) as line (host, hex, facts, terms, ranges)
  ), rewritten as (
    update metamine.records as stored
    set (facts, terms, ranges) = (fresh.facts, fresh.terms, fresh.ranges) from fresh
    where (stored.host, stored.key) = (fresh.host, fresh.key)
      and (stored.facts, stored.terms, stored.ranges) <> (fresh.facts, fresh.terms, fresh.ranges)
    returning stored.host, stored.key, stored.id, stored.size, stored.mtime, stored.facts
  )
  update metamine.saved set mark = ${markOf('rewritten')}
  from rewritten join metamine.records as earlier using (host, key)
  where saved.host = rewritten.host and saved.record_id = rewritten.id
    and saved.mark = ${markOf('earlier')}`;

/**
 * Replaces the facts, terms and ranges of every host's rows by those that `searchColumnsOf` gives now.
 * The hosts' revisions stay, so none of them sends its records again.
 */
export const remakeSearchColumns: Step = {
  activity: 'making the search terms again',
  async count(sql) {
    const [row] = await sql<{ count: string }>('select count(*) from metamine.records');
    return Number(row?.count);
  },
  async runBatch(sql, start = ['', '']) {
    const rows = await sql<{ host: string; hex: string; record: string }>(NEXT_ROWS, start);
    const last = rows.at(-1);
    if (!last) return { rows: 0 };
    const fresh = rows.map(({ record }) => searchColumnsOf(recordFromJson(record)));
    const columns = (['facts', 'terms', 'ranges'] as const).map((name) =>
      linesOf(fresh.map((row) => row[name])),
    );
    await sql(REWRITE, [rows.map(({ host }) => host), rows.map(({ hex }) => hex), ...columns]);
    return { rows: rows.length, next: [last.host, last.hex] };
  },
};
