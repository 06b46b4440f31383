/** File objects on a PostgreSQL database. */
import { keyOf, lockHost } from '../../stores/postgres/rows.js';
import { markOf, mergeSaved } from '../../stores/postgres/saved.js';
import { FIRST_SAVED_ID, prepareSchema } from '../../stores/postgres/schema.js';
import { Server } from '../../stores/postgres/server.js';
import type { Sql } from '../../stores/postgres/server.js';
import { PostgresSource } from '../../stores/postgres/source.js';
import { pathFromBytes, pathToBytes } from '../fs/paths.js';
import type { Fields, FieldTypes } from '../model/fields.js';
import { recordFromJson } from '../model/record.js';
import type { Query } from '../query/tree.js';
import { edited } from './backend.js';
import type { Backend, Edit, FileState, Place, SavedFile } from './backend.js';

interface SavedRow {
  id: string;
  host: string;
  path: Buffer;
  fields: string;
}

const SAVED = 'select id, host, path, fields from metamine.saved where key is not null';

const fileOf = ({ id, host, path, fields }: SavedRow): SavedFile => ({
  id: Number(id),
  host,
  path: pathFromBytes(path),
  fields: JSON.parse(fields) as Fields,
});

async function savedWhere(
  sql: Sql,
  test: string,
  values: unknown[],
): Promise<SavedFile | undefined> {
  const [row] = await sql<SavedRow>(`${SAVED} and ${test}`, values);
  return row && fileOf(row);
}

const savedAt = (sql: Sql, { host, path }: Place): Promise<SavedFile | undefined> =>
  savedWhere(sql, 'host = $1 and key = $2', [host, keyOf(path)]);

async function stateAt(sql: Sql, { host, path }: Place): Promise<FileState | undefined> {
  const saved = await savedAt(sql, { host, path });
  const [row] = await sql<{ record: string; original: string | null }>(
    'select record, original from metamine.records where host = $1 and key = $2 and not stub',
    [host, keyOf(path)],
  );
  const record = row && recordFromJson(row.record);
  const mined = (row?.original ? recordFromJson(row.original) : record)?.fields ?? {};
  const id = saved?.id ?? record?.id;
  return id === undefined ? undefined : { id, host, path, values: saved?.fields, mined, record };
}

async function nextId(sql: Sql): Promise<number> {
  const [row] = await sql<{ id: string }>(`select nextval('metamine.saved_ids') as id`);
  return Number(row?.id);
}

/** The id that an edit asks for if it can be had, as after a restore into a new database; else a new one. */
async function freeId(sql: Sql, wanted = 0): Promise<number> {
  const isTaken = async (id: number): Promise<boolean> =>
    (await sql('select from metamine.saved where id = $1', [id])).length > 0;
  if (wanted < FIRST_SAVED_ID || (await isTaken(wanted))) return nextId(sql);
  await sql(
    `select setval('metamine.saved_ids', $1) from metamine.saved_ids
    where last_value < $1 or not is_called`,
    [wanted],
  );
  return wanted;
}

/** Gives the file's id, and the key that the edit turned out to concern. */
async function apply(sql: Sql, edit: Edit): Promise<{ id?: number; key: Buffer }> {
  const { host } = edit;
  const followed =
    edit.follows && (await savedWhere(sql, 'host = $1 and id = $2', [host, edit.id]));
  const before = followed || (await savedAt(sql, edit));
  const key = keyOf((before ?? edit).path);
  if (edit.kind === 'delete') {
    await sql('delete from metamine.saved where host = $1 and key = $2', [host, key]);
    return { key };
  }
  const id = before?.id ?? (await freeId(sql, edit.id));
  await sql(
    `insert into metamine.saved (host, id, key, path, fields, record_id, mark)
    select $1::text, $2, $3::bytea, $4, $5, here.id, ${markOf('here')} from (select) as one
    left join metamine.records as here on here.host = $1 and here.key = $3 and not here.stub
    on conflict (host, key) do update set fields = excluded.fields`,
    [host, id, key, pathToBytes(edit.path), JSON.stringify(edited(before?.fields, edit))],
  );
  return { id, key };
}

export class PostgresBackend implements Backend {
  readonly #server: Server;

  private constructor(server: Server) {
    this.#server = server;
  }

  static async open(url: string): Promise<PostgresBackend> {
    return new PostgresBackend(await Server.open(url, prepareSchema));
  }

  at(place: Place): Promise<FileState | undefined> {
    return this.#server.transact((sql) => stateAt(sql, place));
  }

  byId(id: number, host: string): Promise<FileState | undefined> {
    return this.#server.transact(async (sql) => {
      const [row] = await (id >= FIRST_SAVED_ID
        ? sql<SavedRow>(`${SAVED} and id = $1`, [id])
        : sql<Pick<SavedRow, 'host' | 'path'>>(
            `select host, path from metamine.records where id = $1 and host = $2
            order by indexed desc limit 1`,
            [id, host],
          ));
      return row && stateAt(sql, { host: row.host, path: pathFromBytes(row.path) });
    });
  }

  /** Never the record's id: a host that rebuilds its index gives that to another file. */
  reserveId(): Promise<number> {
    return this.#server.transact(nextId);
  }

  write(edits: readonly Edit[]): Promise<(number | undefined)[]> {
    return this.#server.transact(async (sql) => {
      // Locks are taken in one order, so that two writers never wait for each other.
      const hosts = [...new Set(edits.map(({ host }) => host))].sort();
      const touched = new Map(hosts.map((host) => [host, [] as Buffer[]]));
      for (const host of hosts) await lockHost(sql, host);
      const ids = [];
      for (const edit of edits) {
        const { id, key } = await apply(sql, edit);
        touched.get(edit.host)?.push(key);
        ids.push(id);
      }
      for (const [host, keys] of touched) await mergeSaved(sql, host, keys);
      return ids;
    });
  }

  async *find(names: string[], parse: (fields: FieldTypes) => Query): AsyncGenerator<Place> {
    const source = new PostgresSource(this.#server);
    yield* source.find(parse(await source.fields(names)));
  }

  async *saved(): AsyncGenerator<SavedFile> {
    for await (const row of this.#server.stream<SavedRow>(`${SAVED} order by id`, [])) {
      yield fileOf(row);
    }
  }

  close(): Promise<void> {
    return this.#server.close();
  }
}
