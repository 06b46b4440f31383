import { Digest } from '../model/digest.js';
import { parseSort } from '../query/parse/names.js';
import { explainNoMatch } from '../workspace/no-match.js';
import type { QueryOptions } from '../workspace/search.js';
import type { Page, PageRequest } from './answers.js';
import type { Collection, Matches } from './collection.js';
import { pageCursor, positionOf, readPageCursor } from './cursors.js';

/** Files without a date come after the others. */
const NEWEST_FIRST = '-date,-mtime';

export async function pageOf(
  matches: Matches,
  { sort: named, limit, cursor, offset = 0 }: PageRequest,
  collection: Collection,
  options: QueryOptions,
): Promise<Page> {
  const { search, listing } = matches;
  const ranks = limit > 0 ? await matches.rank?.() : undefined;
  const ranking = named ? undefined : ranks;
  const sort = ranking ? undefined : parseSort(named || NEWEST_FIRST, search.fields);
  const order = String(new Digest().text(JSON.stringify([sort, Boolean(ranking)])).value());
  const after =
    cursor === undefined || limit === 0
      ? undefined
      : await readPageCursor(cursor, order, sort, (id) => collection.record(id));
  // All scores shift as text is added, and the file's own moves with them.
  if (after && ranking) after.score = ranking.scoreOf(after.id) || after.score;

  const slice = { sort, after, offset, limit: limit + 1 };
  const [total, found] = await Promise.all([
    listing.count(),
    limit === 0 ? [] : (ranking ?? listing).records(slice),
  ]);
  const page: Page = {
    total,
    hits: await Promise.all(
      found.slice(0, limit).map(async (record) => ranks?.hitOf(record) ?? { record }),
    ),
  };
  const last = found.length > limit && found[limit - 1];
  if (last)
    page.cursor = pageCursor(order, last.id, positionOf(last, sort, ranking?.scoreOf(last.id)));
  const notes = [...(total === 0 ? await explainNoMatch(search, options) : []), ...matches.notes];
  return notes.length > 0 ? { ...page, notes } : page;
}
