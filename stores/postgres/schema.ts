/** The tables in PostgreSQL. The host leads every key, so each table can be partitioned by it. */
import { MetamineError } from '../../src/model/errors.js';
import { withUpgradeProgress } from '../../src/model/upgrade-progress.js';
import { newestVersion } from './migrations/list.js';
import type { Server, Sql } from './server.js';
import { isCurrent, SCHEMA_LOCK, versionOf } from './version.js';

/** An index numbers its records in 32 bits. From here on, ids are the database's own. */
export const FIRST_SAVED_ID = 2 ** 32;

export const BY_OTHERS = `when (current_setting('metamine.writing', true) is distinct from 'on')`;

/** A new database starts as this too, and goes through the same migrations as an old one. */
const VERSION_1 = `
  create table metamine.version (version integer not null);
  -- A published table with no key could not be updated.
  alter table metamine.version replica identity full;
  insert into metamine.version values (1);

  create table metamine.hosts (
    host text collate "C" primary key,
    -- New after each write of the host's store, and after any change by someone else.
    revision uuid not null default gen_random_uuid(),
    -- The revision at the last finish; null once someone else has changed the host's records.
    finished uuid,
    updated timestamptz
  );

  create table metamine.records (
    host text collate "C" not null,
    key bytea not null,
    path bytea not null,
    id bigint not null,
    size float8 not null,
    mtime float8 not null,
    indexed float8 not null,
    -- True for a file that was saved through the library and that its host never indexed.
    stub boolean not null,
    terms tsvector not null,
    ranges tsvector not null,
    facts text collate "C" not null,
    -- Text, as jsonb takes no NUL and reorders keys.
    record text not null,
    -- The record as its host sent it, where saved values were merged into it.
    original text,
    primary key (host, key)
  ) with (toast_tuple_target = 8160);
  create index on metamine.records (id, host);
  create index on metamine.records (size);
  create index on metamine.records (mtime);
  create index on metamine.records (indexed);
  create index on metamine.records using gin (terms);
  create index on metamine.records using gin (ranges) with (gin_pending_list_limit = 256);

  -- Every field that a host has ever had.
  create table metamine.fields (
    host text collate "C" not null,
    name text collate "C" not null,
    number boolean not null,
    primary key (host, name, number)
  );

  create sequence metamine.saved_ids start ${FIRST_SAVED_ID};
  create table metamine.saved (
    host text collate "C" not null,
    id bigint not null,
    -- Null once another file has brought its own values to the path.
    key bytea,
    path bytea not null,
    fields text not null,
    -- The record that the values were last seen with, and a digest of its content.
    record_id bigint,
    mark text,
    -- Whether that record, or the one at the path, has changed since the last finish.
    id_changed boolean not null default false,
    path_changed boolean not null default false,
    primary key (host, id),
    unique (host, key)
  );
  create index on metamine.saved (id);
  create index on metamine.saved (host, record_id);
  create index on metamine.saved (host) where id_changed or path_changed;

  create function metamine.note_change() returns trigger language plpgsql as $$
  begin
    if tg_op = 'TRUNCATE' then
      update metamine.hosts set revision = gen_random_uuid(), finished = null;
    else
      update metamine.hosts set revision = gen_random_uuid(), finished = null
      where host in (select host from changed);
    end if;
    return null;
  end $$;
  create trigger deleted after delete on metamine.records referencing old table as changed
    for each statement ${BY_OTHERS} execute function metamine.note_change();
  create trigger updated after update on metamine.records referencing old table as changed
    for each statement ${BY_OTHERS} execute function metamine.note_change();
  create trigger truncated after truncate on metamine.records
    for each statement execute function metamine.note_change();

  create function metamine.readable(record text) returns jsonb
    language sql immutable parallel safe as $$
    select regexp_replace(replace(record, repeat(chr(92), 2), chr(92) || 'u005c'),
      repeat(chr(92), 2) || 'u(0000|d[89a-f]..)', repeat(chr(92), 2) || 'ufffd', 'g')::jsonb $$;
  create function metamine.moment(ms float8) returns timestamptz
    language sql immutable parallel safe as $$ select to_timestamp(greatest(ms / 1000, -2e11)) $$;

  create view metamine.files as
  select host, id, doc ->> 'path' as path, path as path_bytes, size::bigint as size,
    metamine.moment(mtime) as mtime, metamine.moment(indexed) as indexed, doc ->> 'mime' as mime,
    doc -> 'fields' as fields, doc -> 'sources' as sources, doc -> 'raw' as raw,
    doc -> 'errors' as errors
  from metamine.records, metamine.readable(record) as doc`;

/** Throws unless the tables can be made. Says whether their schema is there already. */
export async function requireCreatable(sql: Sql, place: string): Promise<boolean> {
  const [database] = await sql<{ encoding: string; prepared: boolean }>(
    `select current_setting('server_encoding') as encoding,
      exists (select from pg_catalog.pg_namespace where nspname = 'metamine') as prepared`,
  );
  if (database?.encoding !== 'UTF8' && database?.encoding !== 'SQL_ASCII') {
    const message = `the database's encoding is ${database?.encoding}, which cannot hold every text`;
    throw new MetamineError('CONFIG', `${message}; create one with ENCODING 'UTF8'`);
  }
  await requireRightToCreate(sql, place, database.prepared);
  return database.prepared;
}

async function createSchema(sql: Sql, place: string): Promise<void> {
  if (!(await requireCreatable(sql, place))) await sql('create schema metamine');
  await sql(VERSION_1);
}

async function requireRightToCreate(sql: Sql, place: string, hasSchema: boolean): Promise<void> {
  const [kind, name] = hasSchema ? ['schema', `'metamine'`] : ['database', 'current_database()'];
  const [lacking] = await sql<{ role: string; name: string }>(
    `select quote_ident(current_user) as role, quote_ident(${name}) as name
    where not has_${kind}_privilege(${name}, 'create')`,
  );
  if (!lacking) return;
  const rights = hasSchema ? 'usage, create' : 'create';
  throw new MetamineError(
    'CONFIG',
    `the role ${lacking.role} may not create metamine's tables in ${place}; have its owner run: ` +
      `grant ${rights} on ${kind} ${lacking.name} to ${lacking.role}`,
  );
}

/** Creates or upgrades the schema. Where it is current, this needs no right to create anything. */
export async function prepareSchema(server: Server): Promise<void> {
  const { place } = server;
  const found = await server.transact(versionOf);
  if (found && isCurrent(found)) return;
  const { upgradeSchema } = await import('./migrations/upgrade.js');
  if (found) {
    const from = found.upgrade ? found.version - 1 : found.version;
    const upgrade = { database: `the PostgreSQL database ${place}`, from, to: newestVersion() };
    return withUpgradeProgress(upgrade, (report) => upgradeSchema(server, report));
  }
  await server.transact(async (sql) => {
    await sql('select pg_advisory_xact_lock($1)', [SCHEMA_LOCK]);
    if (!(await versionOf(sql))) await createSchema(sql, place);
  });
  await upgradeSchema(server, () => undefined);
}
