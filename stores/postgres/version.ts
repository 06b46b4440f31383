/** What `metamine.version` says, and whether this metamine can use such a database. */
import { MetamineError } from '../../src/model/errors.js';
import { newestVersion } from './migrations/list.js';
import type { Sql } from './server.js';

/** Held while the schema is made or upgraded. Any number will do that nothing else locks. */
export const SCHEMA_LOCK = 0x6d_65_74_61_6d_69;

/** How far the migration that leads to the version has come. */
export interface Place {
  step: number;
  /** Rows of that step. */
  done: number;
  start?: string[];
}

export interface Version {
  version: number;
  /** Set while the version is not yet reached. The first upgrade adds the column. */
  upgrade?: Place | null;
}

/** Undefined where there is no schema. Throws if it is newer than this metamine. */
export async function versionOf(sql: Sql): Promise<Version | undefined> {
  const tables = await sql(
    `select from pg_catalog.pg_tables where schemaname = 'metamine' and tablename = 'version'`,
  );
  const [row] = tables.length > 0 ? await sql<Version>('select * from metamine.version') : [];
  if (row && row.version > newestVersion()) {
    const message = `the PostgreSQL database has version ${row.version}, and this metamine reads version ${newestVersion()}`;
    throw new MetamineError('FORMAT_VERSION', `${message}; upgrade metamine`);
  }
  return row;
}

export const isCurrent = (found: Version): boolean =>
  found.version === newestVersion() && !found.upgrade;

/** For readers, who create and upgrade nothing. */
export async function requireCurrent(sql: Sql, place: string): Promise<void> {
  const found = await versionOf(sql);
  if (!found) {
    const remedy = 'add a postgres store to the config of a host, and scan';
    throw new MetamineError('NO_INDEX', `metamine has no tables in ${place}; ${remedy}`);
  }
  if (isCurrent(found)) return;
  const problem = found.upgrade
    ? `is being upgraded to version ${found.version}; wait, or if that was stopped, finish it`
    : `has version ${found.version}, and this metamine reads version ${newestVersion()}; upgrade it`;
  throw new MetamineError(
    'FORMAT_VERSION',
    `the PostgreSQL database ${place} ${problem} with a scan on a host that has this metamine`,
  );
}
