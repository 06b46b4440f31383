import type { Catalog } from '../catalog/catalog.js';
import type { CatalogOptions } from '../catalog/open-backend.js';
import { callOnce, iterateOnce } from './one-shot.js';

/** Opens the index, which need not exist yet, or with `url` a PostgreSQL database. */
export function openCatalog(options: CatalogOptions = {}): Promise<Catalog> {
  return callOnce(options, (workspace) => workspace.openCatalog(options));
}

/** Every saved file as one JSON document, in chunks. An index leaves out the name of its own host. */
export function dumpKeptValues(options: CatalogOptions = {}): AsyncGenerator<string> {
  return iterateOnce(options, (workspace) => workspace.dumpKeptValues(options));
}

/**
 * Gives each file of a dump the values that it has there, all or none, and tells how many files
 * that was. Other files keep theirs.
 */
export function restoreKeptValues(json: string, options: CatalogOptions = {}): Promise<number> {
  return callOnce(options, (workspace) => workspace.restoreKeptValues(json, options));
}
