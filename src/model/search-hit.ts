import type { FileRecord } from './record.js';

/** A file that a search found. */
export interface SearchHit {
  record: FileRecord;
  /** Higher is better. Scores of different searches cannot be compared. */
  score: number;
  /** The words around the best match, as plain text on one line. Empty if there are none to show. */
  snippet: string;
  /** Where the matches are in `snippet`, each as the arguments of `slice`. */
  marks: [start: number, end: number][];
  page?: number;
  /** The archive's member or the mail's attachment that holds the match. */
  part?: string;
}
