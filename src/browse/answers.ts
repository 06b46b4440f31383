/** What someone who browses the index asks, and gets. Every `q` is read as `search` reads it. */
import type { FileRecord } from '../model/record.js';
import type { SearchHit } from '../model/search-hit.js';
import type { ValueCount } from '../query/source.js';

export interface PageRequest {
  q: string;
  /** As for `find`. By default the best match comes first if `q` has words, and else the newest. */
  sort?: string;
  limit: number;
  /** From the page before. Unlike `offset`, it neither skips nor repeats a file when others come or go. */
  cursor?: string;
  /** How many hits to pass over, for a jump of the scroll bar. */
  offset?: number;
}

export type Hit = Pick<SearchHit, 'record'> & Partial<SearchHit>;

export interface Page {
  total: number;
  hits: Hit[];
  /** Absent on the last page. */
  cursor?: string;
  /** What the user should know, such as that the text is incomplete, or why nothing matches. */
  notes?: string[];
}

export interface FacetsRequest {
  q: string;
  /**
   * Names as `values` takes them, and `folder`: the next level down at which the matches part.
   * Spellings that differ only in case or accents count as one value.
   */
  fields: string[];
  /** The commonest so many of each. `year` and `month` come whole. */
  limit: number;
}

export interface FacetValue extends ValueCount {
  /**
   * The query that finds it, quoted as needed. After a `-` it excludes. No query tells `2008` from
   * `c. 2008`, or apart two times that differ only in their offsets or within a second.
   */
  condition: string;
}

export type Facets = Record<string, FacetValue[]>;

export type Box = [west: number, south: number, east: number, north: number];

export interface MapRequest {
  q: string;
  box: Box;
  zoom: number;
}

export interface Cluster {
  latitude: number;
  longitude: number;
  count: number;
  /** One of its files. */
  id: number;
  /** Around its files. */
  box: Box;
  /** The query that finds its files. */
  condition: string;
}

export interface MapAnswer {
  /** The matches that have a position, also outside the box asked for. */
  total: number;
  /** Around all of those. */
  box?: Box;
  clusters: Cluster[];
}

export interface CompletionRequest {
  q: string;
  /** The place of the caret in `q`. */
  at: number;
}

/** Each item may replace `q.slice(start, end)`. */
export interface Completions {
  start: number;
  end: number;
  items: { text: string; label: string; detail?: string; count?: number }[];
}

export interface DuplicatesRequest {
  q: string;
  limit: number;
  cursor?: string;
}

/** Groups of files with the same content, the largest files first. */
export interface DuplicatesPage {
  groups: { size: number; sha256: string; records: FileRecord[] }[];
  cursor?: string;
  notes?: string[];
}
