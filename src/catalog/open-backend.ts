import type { IndexOptions } from '../config/config.js';
import type { Backend } from './backend.js';

export interface CatalogOptions extends IndexOptions {
  /** A postgres:// URL, to work on that database instead of the index. */
  url?: string;
}

export async function openBackend(
  { url }: CatalogOptions,
  onIndex: () => Promise<Backend>,
): Promise<Backend> {
  return url === undefined ? onIndex() : (await import('./postgres.js')).PostgresBackend.open(url);
}
