import type { Database } from '../tables/database.js';
import { postingsIn } from '../terms/postings.js';
import { END } from '../terms/term-parts.js';
import { Term } from '../terms/terms.js';

/** The words of fields and names that are `start`, or go on from it with a letter: `img` has too many numbers. */
export function wordsStarting(db: Database, start: string): string[] {
  const words = new Set<string>();
  const prefix = Term.word + start;
  for (const block of db.blocks()) {
    const [itself] = postingsIn(db.tables.postings, block, { prefix: prefix + END });
    if (itself) words.add(start);
    for (const [rest] of postingsIn(db.tables.postings, block, { prefix, first: 'a' }))
      words.add(start + rest.slice(0, rest.indexOf(END)));
  }
  return [...words];
}
