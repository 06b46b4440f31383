import type { Config, IndexOptions } from '../config/config.js';
import type { Backend } from './backend.js';

export interface CatalogOptions extends IndexOptions {
  /** A postgres:// URL, to work on that database instead of the index. */
  url?: string;
}

export async function openBackend(
  { url, ...location }: CatalogOptions,
  config: Config,
): Promise<Backend> {
  if (url === undefined) return new (await import('./lmdb.js')).LmdbBackend(location, config);
  return (await import('./postgres.js')).PostgresBackend.open(url);
}
