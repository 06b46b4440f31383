/** What has changed since a place, which an event's id names. Any process may be the writer. */
import { statSync } from 'node:fs';
import { join } from 'node:path';
import type { IndexReader } from '../../db/reader.js';
import { codeOf } from '../../model/errors.js';
import type { OpenIndex } from '../../workspace/open-index.js';
import type { ChangeEvent } from '../messages.js';
import type { ProcessPool } from '../tasks/process-pool.js';

export interface Changes {
  /** Between two looks. Changes within that time come as one event. */
  intervalMs: number;
  place(): Promise<string>;
  between(from: string, to: string): Promise<ChangeEvent>;
}

const UNKNOWN: ChangeEvent = { changed: [], removed: [], more: true };

/** Each listed change is a record to be read, on the server's own thread. */
const MOST_LISTED = 200;

function listChanges(db: IndexReader, after: number, upTo: number): ChangeEvent {
  const changes = [...db.changes(Math.max(after, upTo - MOST_LISTED), upTo)];
  return {
    changed: changes.flatMap((change) => (typeof change === 'string' ? [] : change.id)),
    removed: changes.filter((change) => typeof change === 'string'),
    // The log forgets a removal once the stores have it, so any gap may have been one.
    more: changes.length < upTo - after,
  };
}

/** A place names the index file too, as a rebuilt one counts from the start again. */
export function localChanges(index: OpenIndex): Changes {
  return {
    intervalMs: 250,
    async place() {
      try {
        const { ino, birthtimeMs } = statSync(join(index.folder, 'index.mdb'));
        const file = [ino, Math.floor(birthtimeMs)].map((part) => part.toString(36)).join('');
        return `${file}-${await index.read((db) => db.head)}`;
      } catch (error) {
        if (!['NO_INDEX', 'ENOENT'].includes(codeOf(error) ?? '')) throw error;
        return 'none';
      }
    },
    async between(from, to) {
      const [before, now] = [from, to].map((place) => /^(\w+)-(\d+)$/.exec(place));
      const [after, upTo] = [Number(before?.[2]), Number(now?.[2])];
      if (before?.[1] !== now?.[1] || !(after < upTo)) return UNKNOWN;
      return index.read((db) => listChanges(db, after, upTo));
    },
  };
}

/** PostgreSQL keeps no log of changes. It only tells that there were some. */
export function remoteChanges(pool: ProcessPool): Changes {
  return {
    intervalMs: 3000,
    place: async () => JSON.parse(await pool.run('revision', null)) as string,
    between: () => Promise.resolve(UNKNOWN),
  };
}
