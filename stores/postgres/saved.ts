/** The values that were saved through file objects. Callers hold the host's lock. */
import { pathFromBytes } from '../../src/fs/paths.js';
import type { Fields } from '../../src/model/fields.js';
import { recordFromJson } from '../../src/model/record.js';
import { stubOf } from '../../src/model/stub-record.js';
import { rawFactsOf } from './facts.js';
import { packRows, rowOf, upsertRows } from './rows.js';
import type { Sql } from './server.js';

/** What a rename leaves alone in the row of `metamine.records` that is called `name`. */
export const markOf = (name: string): string =>
  `encode(sha256(convert_to(
    ${name}.size || ' ' || ${name}.mtime || ${rawFactsOf(name)}, 'UTF8')), 'base64')`;

/** Joins `saved` with the record that its host has sent for the path, as `here`. */
export const JOIN_HERE = `left join metamine.records as here
  on here.host = saved.host and here.key = saved.key and not here.stub`;

const PAGE = 500;

interface Ingredients {
  path: Buffer | null;
  id: string | null;
  fields: string | null;
  record_id: string | null;
  sent: string | null;
}

/**
 * Makes the rows at these keys show the values that are saved there now. A file that its host never
 * indexed gets a stub; one that the host has removed stays out of sight until it returns.
 */
export async function mergeSaved(sql: Sql, host: string, keys: readonly Buffer[]): Promise<void> {
  for (let at = 0; at < keys.length; at += PAGE) {
    const page = keys.slice(at, at + PAGE);
    await sql('delete from metamine.records where host = $1 and key = any($2) and stub', [
      host,
      page,
    ]);
    const found = await sql<Ingredients>(
      `select saved.path, saved.id, fields, record_id, coalesce(original, record) as sent
      from (select distinct unnest($2::bytea[]) as key) as wanted
      left join metamine.saved on saved.host = $1 and saved.key = wanted.key
      left join metamine.records on records.host = $1 and records.key = wanted.key`,
      [host, page],
    );
    const rows = found.flatMap(({ path, id, fields, record_id, sent }) => {
      const saved = fields === null ? undefined : (JSON.parse(fields) as Fields);
      if (sent !== null) return rowOf(recordFromJson(sent), saved);
      if (!path || record_id !== null) return [];
      return rowOf(stubOf(Number(id), host, pathFromBytes(path)), saved, true);
    });
    await upsertRows(sql, host, packRows(rows));
  }
}

/** Notes which saved files a batch concerns, and gives those of its keys that have kept values. */
export async function noteChanges(
  sql: Sql,
  host: string,
  keys: readonly Buffer[],
  ids: readonly string[],
): Promise<Buffer[]> {
  const any = await sql('select from metamine.saved where host = $1 order by id limit 1', [host]);
  if (any.length === 0) return [];
  await sql('update metamine.saved set id_changed = true where host = $1 and record_id = any($2)', [
    host,
    ids,
  ]);
  const rows = await sql<{ key: Buffer }>(
    'update metamine.saved set path_changed = true where host = $1 and key = any($2) returning key',
    [host, keys],
  );
  return rows.map(({ key }) => key);
}

/** Brings back the stubs of a host whose rows were wiped. */
export async function restoreStubs(sql: Sql, host: string): Promise<void> {
  const rows = await sql<{ key: Buffer }>(
    `select key from metamine.saved where host = $1 and record_id is null and key is not null
    and not exists (select from metamine.records where host = $1 and key = saved.key)`,
    [host],
  );
  await mergeSaved(
    sql,
    host,
    rows.map(({ key }) => key),
  );
}
