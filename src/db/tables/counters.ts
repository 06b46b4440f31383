import type { Database } from './database.js';

/** The last id, folder id and place in the change log that were given out. */
export interface Counters {
  id: number;
  folder: number;
  sequence: number;
}

export function countersOf(db: Database): Counters {
  return db.environment.meta<Counters>('counters') ?? { id: 0, folder: 0, sequence: 0 };
}
