/** Brings the text cache into a query on the index. Only a query that asks for text loads this. */
import type { IndexSource } from '../db/reader.js';
import { marksIn, spansOfMarks } from '../fulltext/search/marks.js';
import { Ranking } from '../fulltext/search/ranking.js';
import { TextSearch } from '../fulltext/search/text-search.js';
import type { TextSearchOptions } from '../fulltext/search/text-search.js';
import { MetamineError } from '../model/errors.js';
import type { SearchHit } from '../model/search-hit.js';
import { allOf } from '../query/parse/parse.js';
import { contentIn } from '../query/tree.js';
import type { Query } from '../query/tree.js';
import { languagesIn } from './search.js';
import type { QueryConfig, QueryOptions, Search } from './search.js';

/** @internal A search in which bare words also match the text. Any other use of `source` sees the same matches. */
export interface RankedSearch extends Search<IndexSource> {
  /** Whether the query has words to rank by. Without, all scores are 0. */
  hasWords: boolean;
  /** Scores the matches, which costs more than counting them. */
  rank(): Promise<Ranking>;
  /** Where the query's words stand in any text. */
  marksIn(text: string): SearchHit['marks'];
  /** The ids of those sections of a text in the cache that have any of them. */
  matchingSections(text: number): Set<number>;
  /** Closes the source too. */
  close(): Promise<void>;
}

const warn = (message: string): void => process.emitWarning(message, 'MetamineWarning');

/** While text is missing, `-content:word` also matches files that have the word. */
function refuseEdit(note: string): never {
  throw new MetamineError(
    'USAGE',
    `nothing was changed: the query leaves files out by their text, but ${note}`,
  );
}

const rulesOutText = (query: Query): boolean =>
  contentIn(query).length > contentIn(query, { negated: false }).length;

/** The source is closed if this fails. */
async function open(
  search: Search<IndexSource>,
  config: QueryConfig,
  { onNote = warn, isForEdit }: QueryOptions,
): Promise<{ text: TextSearch; resolved: Search<IndexSource> }> {
  let text: TextSearch | undefined;
  try {
    const hasForms = contentIn(search.query).some(({ bare }) => bare === 'forms');
    const isOff = async (): Promise<boolean> => (await config.load()).text === false;
    const needsAll = isForEdit && rulesOutText(search.query) && !(await isOff());
    const notes: string[] = [];
    const options: TextSearchOptions = {
      onNote: needsAll ? (note) => notes.push(note) : onNote,
      languages: hasForms ? await languagesIn(config) : undefined,
      isOff,
    };
    const opened = (text = await TextSearch.open(search.source, options));
    const requirements = search.requirements.map((typed) => ({
      ...typed,
      query: opened.resolve(typed.query),
    }));
    notes.forEach(refuseEdit);
    return { text, resolved: { ...search, requirements, query: allOf(requirements) } };
  } catch (error) {
    text?.close();
    await search.source.close();
    throw error;
  }
}

/** @internal The same search with ids in the place of its conditions on text. */
export async function withText(
  search: Search<IndexSource>,
  config: QueryConfig,
  options: QueryOptions,
): Promise<Search<IndexSource>> {
  const { text, resolved } = await open(search, config, options);
  text.close();
  return resolved;
}

/** @internal The same for a query alone. */
export async function withIds(source: IndexSource, query: Query): Promise<Query> {
  const text = await TextSearch.open(source, { onNote: warn });
  try {
    return text.resolve(query);
  } finally {
    text.close();
  }
}

/** @internal */
export async function withRanking(
  search: Search<IndexSource>,
  config: QueryConfig,
  options: QueryOptions,
): Promise<RankedSearch> {
  const asksForText = contentIn(search.query).length > 0;
  const { text, resolved } = asksForText
    ? await open(search, config, options)
    : { text: TextSearch.none(search.source), resolved: search };
  const wanted = contentIn(search.query, { negated: false }).filter(({ words }) => words.length);
  const terms = [...new Set(wanted.map((query) => text.termOf(query)))];
  let ranking: Promise<Ranking> | undefined;
  return {
    ...resolved,
    hasWords: terms.length > 0,
    rank: () => (ranking ??= Ranking.of(search.source, text, resolved.query, terms)),
    marksIn: (written) => spansOfMarks(marksIn(written, terms)),
    matchingSections(own) {
      const all = terms.flatMap(({ found }) => found).flatMap(({ sections }) => sections);
      return new Set(all.filter((section) => text.known?.textOf(section) === own));
    },
    async close() {
      text.close();
      await search.source.close();
    },
  };
}
