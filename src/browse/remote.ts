import { PostgresRanking } from '../../stores/postgres/fulltext/ranking.js';
import type { TextOptions } from '../../stores/postgres/fulltext/text-search.js';
import {
  HAS_HASH,
  PostgresListing,
  recordWithId,
  sharedIdsOf,
} from '../../stores/postgres/listing.js';
import { Server } from '../../stores/postgres/server.js';
import { ownIdOf } from '../../stores/postgres/shared-ids.js';
import { PostgresSource, requireSchema } from '../../stores/postgres/source.js';
import type { FieldTypes } from '../model/fields.js';
import type { FileRecord } from '../model/record.js';
import { contentIn } from '../query/tree.js';
import { languagesIn, prepareSearch } from '../workspace/search.js';
import type { QueryConfig, Search } from '../workspace/search.js';
import type { DuplicatesPage, DuplicatesRequest } from './answers.js';
import type { Collection, Matches, Ranks } from './collection.js';
import { duplicatesCursor, readDuplicatesCursor } from './cursors.js';
import { MOST_COPIES, noteOnCopies } from './duplicates.js';

/** A query closes its source, and the connections are for the next one too. */
class LastingSource extends PostgresSource {
  override close(): Promise<void> {
    return Promise.resolve();
  }
}

/** The ranking knows a record by its host's own id, and a page by the shared one. */
async function ranksOf({ source, query }: Search<PostgresSource>): Promise<Ranks> {
  const [ranking, ids] = await Promise.all([
    PostgresRanking.of(source, query),
    sharedIdsOf(source),
  ]);
  return {
    scoreOf: (id) => ranking.scoreOf({ host: ids.hostOf(id) ?? '', id: ownIdOf(id) }),
    async records({ limit, offset, after }) {
      const records: FileRecord[] = [];
      for await (const record of ranking.records(limit, offset, after))
        records.push({ ...record, id: ids.idOf(record.host, record.id) });
      return records;
    },
    hitOf: async (record) => ({
      ...(await ranking.hit({ ...record, id: ownIdOf(record.id) })),
      record,
    }),
  };
}

/** The records of all hosts in a PostgreSQL database. */
export class RemoteCollection implements Collection {
  readonly #url: string;
  readonly #config: QueryConfig;
  #server: Promise<Server> | undefined;

  constructor(url: string, config: QueryConfig) {
    this.#url = url;
    this.#config = config;
  }

  async #source(text?: TextOptions): Promise<PostgresSource> {
    this.#server ??= Server.open(this.#url, requireSchema).catch((error: unknown) => {
      this.#server = undefined;
      throw error;
    });
    return new LastingSource(await this.#server, text);
  }

  async read<Result>(
    q: string,
    names: readonly string[],
    read: (matches: Matches & { listing: PostgresListing }) => Promise<Result>,
  ): Promise<Result> {
    const notes: string[] = [];
    const text: TextOptions = {
      onNote: (note) => notes.push(note),
      languages: () => languagesIn(this.#config),
    };
    const search = await prepareSearch(() => this.#source(text), q, names, this.#config, {
      isRanked: true,
    });
    const hasWords = contentIn(search.query, { negated: false }).some(
      ({ words }) => words.length > 0,
    );
    const listing = new PostgresListing(search.source, search.query);
    return read({ search, listing, notes, rank: hasWords ? () => ranksOf(search) : undefined });
  }

  async fields(): Promise<FieldTypes> {
    return (await this.#source()).fields();
  }

  async record(id: number): Promise<FileRecord | undefined> {
    return recordWithId(await this.#source(), id);
  }

  duplicates({ q, limit, cursor }: DuplicatesRequest): Promise<DuplicatesPage> {
    const after = cursor === undefined ? undefined : readDuplicatesCursor(cursor);
    return this.read(q, [], async ({ search: { source, query }, listing }) => {
      const found = await listing.duplicates(after, limit + 1, MOST_COPIES);
      const groups = found.slice(0, limit);
      const unhashed = await source.count({
        kind: 'and',
        parts: [query, { kind: 'not', part: HAS_HASH }],
      });
      const notes = groups.flatMap(({ count, records }) => noteOnCopies(count, records));
      if (unhashed > 0)
        notes.push(
          `the database has no hash of ${unhashed} of these files, so they are left out; turn on the hash miner on their hosts`,
        );
      const last = found.length > limit && groups.at(-1);
      return {
        groups: groups.map(({ size, sha256, records }) => ({ size, sha256, records })),
        ...(last && { cursor: duplicatesCursor(last) }),
        ...(notes.length > 0 && { notes }),
      };
    });
  }

  async close(): Promise<void> {
    // The query that waits for a server that cannot be opened reports that.
    const server = await this.#server?.catch(() => undefined);
    await server?.close();
  }
}
