/**
 * Makes kept values follow their files. A record keeps its id through a rename, but a rebuilt index
 * gives the same ids to other files, so an id alone moves nothing.
 */
import { JOIN_HERE, markOf, mergeSaved } from './saved.js';
import type { Sql } from './server.js';

/**
 * Values move to another path that has their record's id, unless the file at their own path still
 * has that id or the content that they knew. The other file must have that content, or else their
 * own must have been removed in this same round, by the change log and not by a sweep.
 */
const MOVES = `
  select distinct on (there.key) saved.id, saved.key as "from", there.key as "to", there.path
  from metamine.saved ${JOIN_HERE}
  join metamine.records as there
    on there.host = saved.host and there.id = saved.record_id and not there.stub
  where saved.host = $1 and (id_changed or path_changed)
    and (here.id is null or (here.id <> saved.record_id and ${markOf('here')} <> mark))
    and (${markOf('there')} = mark or (here.id is null and path_changed and $2))
  order by there.key, saved.id`;

const REBIND = `
  update metamine.saved as target set id_changed = false, path_changed = false,
    record_id = coalesce(here.id, saved.record_id), mark = coalesce(${markOf('here')}, saved.mark)
  from metamine.saved ${JOIN_HERE}
  where saved.host = $1 and (saved.id_changed or saved.path_changed)
    and target.host = $1 and target.id = saved.id`;

interface Move {
  id: string;
  from: Buffer | null;
  to: Buffer;
  path: Buffer;
}

/** Call with the host's lock once a round of changes is whole: a swap of names takes two. */
export async function followRenames(sql: Sql, host: string, swept: boolean): Promise<void> {
  const moves = await sql<Move>(MOVES, [host, !swept]);
  if (moves.length > 0) {
    const column = <Name extends keyof Move>(name: Name): Move[Name][] =>
      moves.map((move) => move[name]);
    await sql(
      'update metamine.saved set key = null where host = $1 and (id = any($2) or key = any($3))',
      [host, column('id'), column('to')],
    );
    await sql(
      `update metamine.saved set key = move.key, path = move.path
      from unnest($2::bigint[], $3::bytea[], $4::bytea[]) as move (id, key, path)
      where host = $1 and saved.id = move.id`,
      [host, column('id'), column('to'), column('path')],
    );
    await mergeSaved(sql, host, [...column('to'), ...column('from').filter((key) => key !== null)]);
  }
  await sql(REBIND, [host]);
}
