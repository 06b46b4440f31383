/** Brings the schema to the newest version, a batch at a time. See docs/upgrading.md. */
import { MetamineError } from '../../../src/model/errors.js';
import type { ReportUpgrade } from '../../../src/model/upgrade-progress.js';
import type { Server, Sql } from '../server.js';
import { isCurrent, SCHEMA_LOCK, versionOf } from '../version.js';
import type { Place } from '../version.js';
import { POSTGRES_MIGRATIONS } from './list.js';
import type { Step } from './step.js';

const WRITTEN_TABLES = ['hosts', 'records', 'fields', 'saved'];

/** Whoever comes after a waiting lock waits too, so a backup under way must make the upgrade fail. */
const LOCK_PATIENCE = '20s';

/**
 * Raises the version, and has the server refuse the writes of older hosts: one that is connected
 * does not look at the version again. Every metamine sets `metamine.writing`, so plain SQL still works.
 * The locks wait for the writes under way, and are taken in the order in which those take theirs.
 */
const shutOutOlderHosts = (version: number): string => `
  set local lock_timeout = '${LOCK_PATIENCE}';
  lock table metamine.version in access exclusive mode;
  lock table metamine.hosts in exclusive mode;
  alter table metamine.version replica identity full, add column if not exists upgrade jsonb;
  update metamine.version set version = ${version};
  create or replace function metamine.refuse_older_host() returns trigger language plpgsql as $$
  begin
    if coalesce(nullif(current_setting('metamine.version', true), ''), '1')::integer < ${version} then
      raise 'the database has been upgraded to version ${version}, which this metamine cannot write; upgrade metamine';
    end if;
    return null;
  end $$;
  ${WRITTEN_TABLES.map(
    (table) => `drop trigger if exists older_host on metamine.${table};
      create trigger older_host before insert or update or delete on metamine.${table}
      for each statement when (current_setting('metamine.writing', true) = 'on')
      execute function metamine.refuse_older_host()`,
  ).join(';')}`;

/** Another role may lack rights, or be shown only its own host's rows. */
async function requireOwner(sql: Sql, place: string): Promise<void> {
  const [other] = await sql<{ owner: string }>(
    `select tableowner as owner from pg_catalog.pg_tables
    where schemaname = 'metamine' and not pg_has_role(tableowner, 'usage') limit 1`,
  );
  if (!other) return;
  throw new MetamineError(
    'READ_ONLY',
    `the PostgreSQL database ${place} must be upgraded for this metamine, which only the role ` +
      `${other.owner} may do; run once: metamine kept dump --from URL, with that role in the URL`,
  );
}

async function savePlace(sql: Sql, place: Place | undefined): Promise<void> {
  await sql('update metamine.version set upgrade = $1', [place ? JSON.stringify(place) : null]);
}

/** Does the next piece of work, whichever host did the one before. Gives false if there is none. */
async function advance(
  sql: Sql,
  database: string,
  report: (step: Step, done: number) => Promise<void>,
): Promise<boolean> {
  await sql('select pg_advisory_xact_lock($1)', [SCHEMA_LOCK]);
  const found = await versionOf(sql);
  if (!found || isCurrent(found)) return false;
  await requireOwner(sql, database);
  // A policy that would hide rows from a step then raises an error instead.
  await sql('set local row_security = off');
  const { version, upgrade: place } = found;
  if (!place) {
    await sql(shutOutOlderHosts(version + 1));
    await savePlace(sql, { step: 0, done: 0 });
    return true;
  }
  const step = POSTGRES_MIGRATIONS[version - 2]?.[place.step];
  if (!step) {
    await savePlace(sql, undefined);
    return true;
  }
  await report(step, place.done);
  const { rows, next: start } = await step.runBatch(sql, place.start);
  await savePlace(
    sql,
    start ? { ...place, done: place.done + rows, start } : { step: place.step + 1, done: 0 },
  );
  return true;
}

/** Hosts that start together take turns at the batches. */
export async function upgradeSchema(server: Server, report: ReportUpgrade): Promise<void> {
  const totals = new Map<Step, number | undefined>();
  const advanceOnce = (sql: Sql): Promise<boolean> =>
    advance(sql, server.place, async (step, done) => {
      if (!totals.has(step)) totals.set(step, await step.count?.(sql));
      report('working', step.activity, done, totals.get(step));
    });
  report('waiting', '');
  while (await server.transact(advanceOnce, { hasTimeout: false }));
}
