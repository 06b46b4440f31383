/**
 * The tables of text. They are made when the first store has `text: true`, and have a version of their
 * own, so a host that knows nothing of them goes on working. The host leads every key.
 */
import { MetamineError } from '../../../src/model/errors.js';
import { BY_OTHERS, requireCreatable } from '../schema.js';
import type { Server, Sql } from '../server.js';
import { SCHEMA_LOCK } from '../version.js';

/** Covers the tables and the way in which words are made. */
const TEXT_VERSION = 1;

const triggersOn = (table: string): string => `
  create trigger deleted after delete on metamine.${table} referencing old table as changed
    for each statement ${BY_OTHERS} execute function metamine.note_text_change();
  create trigger updated after update on metamine.${table} referencing old table as changed
    for each statement ${BY_OTHERS} execute function metamine.note_text_change();
  create trigger truncated after truncate on metamine.${table}
    for each statement execute function metamine.note_text_change();`;

/** The tables that hold a host's text, each with the rest of its key. Files come first, as they make it seen. */
export const TEXT_TABLES = {
  text_files: 'key',
  text_sections: 'text, place',
  texts: 'text',
  text_words: 'word',
};

const VERSION_1 = `
  create table metamine.text_version (version integer not null);
  alter table metamine.text_version replica identity full;
  insert into metamine.text_version values (1);

  create table metamine.text_hosts (
    host text collate "C" primary key,
    -- New after each write.
    revision uuid not null default gen_random_uuid(),
    -- True once someone else has changed the host's text. It is then removed and sent again.
    damaged boolean not null default true,
    -- Which tables had rows of the host after the last write.
    filled text,
    -- The place in the host's text cache up to which its changes are here.
    cursor text,
    -- The revision in metamine.hosts whose records all have their text here.
    complete_for uuid,
    languages text not null default ''
  );

  -- A file finds its record by the key. The id is that which the record had in the host's text cache.
  create table metamine.text_files (
    host text collate "C" not null,
    key bytea not null,
    id bigint not null,
    text uuid not null,
    primary key (host, key)
  );
  create index on metamine.text_files (host, id);
  create index on metamine.text_files (host, text);

  -- Copies of a file share one text. Its id is a digest of its name.
  create table metamine.texts (
    host text collate "C" not null,
    text uuid not null,
    name text not null,
    -- In words. Null until all its sections are here.
    length bigint,
    maybe_unused boolean not null default true,
    primary key (host, text)
  );
  create index on metamine.texts (host, text) where maybe_unused;

  create table metamine.text_sections (
    host text collate "C" not null,
    text uuid not null,
    place integer not null,
    page bigint,
    part text,
    language text not null,
    -- True where the words are too many for a tsvector, which then has only '!'.
    overflows boolean not null,
    terms tsvector not null,
    -- The folded words in order, and their other wordings, each word between two spaces of its own.
    own text collate "C" not null,
    other text collate "C" not null,
    -- The text as it is written, in UTF-8 and zlib's format.
    body bytea not null,
    primary key (host, text, place)
  );
  alter table metamine.text_sections alter body set storage external;
  create index on metamine.text_sections using gin (terms);

  -- The words among which other forms of a word are looked for, and how many sections have each.
  create table metamine.text_words (
    host text collate "C" not null,
    word text collate "C" not null,
    sections bigint not null,
    primary key (host, word)
  ) with (fillfactor = 70);

  create function metamine.note_text_change() returns trigger language plpgsql as $$
  begin
    if tg_op = 'TRUNCATE' then
      update metamine.text_hosts set revision = gen_random_uuid(), damaged = true;
    else
      update metamine.text_hosts set revision = gen_random_uuid(), damaged = true
      where host in (select host from changed);
    end if;
    return null;
  end $$;
  ${Object.keys(TEXT_TABLES).map(triggersOn).join('')}`;

/** `closed` if they are there, and this role may not read them. */
export async function stateOfTables(sql: Sql): Promise<'absent' | 'closed' | 'open'> {
  const [table] = await sql<{ readable: boolean }>(
    `select has_table_privilege(oid, 'select') as readable from pg_catalog.pg_class
    where relnamespace = 'metamine'::regnamespace and relname = 'text_version'`,
  );
  return table ? (table.readable ? 'open' : 'closed') : 'absent';
}

/** Throws if there are tables that this metamine or this role cannot use. */
export async function hasTextTables(sql: Sql, place: string): Promise<boolean> {
  const state = await stateOfTables(sql);
  if (state === 'absent') return false;
  if (state === 'closed')
    throw new MetamineError(
      'STORE',
      `this role may not read the tables of text in ${place}; have their owner grant it the rights that it has on metamine.records`,
    );
  const [row] = await sql<{ version: number }>('select version from metamine.text_version');
  if (row?.version === TEXT_VERSION) return true;
  throw new MetamineError(
    'FORMAT_VERSION',
    `the text in the PostgreSQL database ${place} has version ${row?.version}, and this metamine reads version ${TEXT_VERSION}; upgrade metamine`,
  );
}

export function prepareTextTables(server: Server): Promise<void> {
  return server.transact(async (sql) => {
    if (await hasTextTables(sql, server.place)) return;
    await sql('select pg_advisory_xact_lock($1)', [SCHEMA_LOCK]);
    if (await hasTextTables(sql, server.place)) return;
    await requireCreatable(sql, server.place);
    await sql(VERSION_1);
  });
}
