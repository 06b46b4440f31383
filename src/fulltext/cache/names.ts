import { join } from 'node:path';

/** The text cache's files in an index folder. */
export const TEXT_CACHE_NAMES = ['text.db', 'text.db-wal', 'text.db-shm', 'text.db-journal'];

export const textCacheOf = (folder: string): string => join(folder, 'text.db');
