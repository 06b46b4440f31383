/** Why a query matched nothing, for a person. */
import { kindNames } from '../query/kinds.js';
import type { Requirement } from '../query/parse/parse.js';
import type { RecordSource } from '../query/source.js';
import { EVERYTHING } from '../query/tree.js';
import type { Query, Subject } from '../query/tree.js';
import { wordsOf } from '../text/words.js';
import { nearWordsOf } from './near-words.js';
import type { QueryOptions, Search } from './search.js';

/** Each one costs a few queries. */
const MOST_EXPLAINED = 3;
const MOST_EXAMPLES = 5;

const PATH: Subject = { kind: 'key', name: 'path' };
const YEAR: Subject = { kind: 'field', name: 'date', unit: 'year' };

type Leaf = Exclude<Query, { kind: 'and' | 'or' | 'not' }>;
type Words = Extract<Query, { kind: 'words' }>;

/** The conditions that could have made a query match. */
function leavesOf(query: Query): Leaf[] {
  if ('parts' in query) return query.parts.flatMap(leavesOf);
  return query.kind === 'not' ? [] : [query];
}

function nameOf(subject: Subject): string {
  if (subject.kind === 'any') return '';
  return subject.kind === 'field' ? (subject.unit ?? subject.name) : subject.name;
}

class Adviser {
  readonly #source: RecordSource;
  readonly #isLocal: boolean;

  constructor(source: RecordSource, isLocal: boolean) {
    this.#source = source;
    this.#isLocal = isLocal;
  }

  async #finds(query: Query): Promise<boolean> {
    return (await this.#source.count(query)) > 0;
  }

  async #onWord(subject: Subject, word: string): Promise<string[]> {
    const lines: string[] = [];
    const anywhere: Words = {
      kind: 'words',
      subject: { kind: 'any' },
      words: [word],
      prefix: false,
    };
    const options = { inside: this.#isLocal };
    const { alike, longer } = await nearWordsOf(this.#source, subject, word, options);
    if (alike.length > 0) lines.push(`did you mean ${alike.join(' or ')}?`);
    if (longer) lines.push(`'${longer.pattern}' finds ${longer.words.join(', ')}`);
    if (subject.kind !== 'any' && (await this.#finds(anywhere)))
      lines.push(
        `${word} is in another field or in a file name; try it without ${nameOf(subject)}:`,
      );
    if (subject.kind !== 'any') return lines;
    if (await this.#finds({ ...anywhere, subject: PATH }))
      lines.push(`path:${word} finds it in a folder's name`);
    if (/^\d{4}$/.test(word) && (await this.#finds({ ...anywhere, subject: YEAR })))
      lines.push(`year:${word} finds it as a date`);
    return lines;
  }

  async #onWords(query: Words): Promise<string[]> {
    const { subject, words, prefix } = query;
    for (const [at, word] of words.slice(0, MOST_EXAMPLES).entries()) {
      const alone = { ...query, words: [word], prefix: prefix && at === words.length - 1 };
      if (!(await this.#finds(alone))) return this.#onWord(subject, word);
    }
    return ['each word is found, but not all in a row; give them apart, or join them with OR'];
  }

  async #examplesOf(subject: Subject): Promise<string[]> {
    const counts = await this.#source.values(subject, EVERYTHING, MOST_EXAMPLES);
    const values = counts.map(({ value }) => String(value).slice(0, 40));
    return [`the most frequent values of ${nameOf(subject)} are: ${values.join(', ')}`];
  }

  async on({ text, query }: Requirement): Promise<string[]> {
    const leaves = leavesOf(query);
    const [leaf] = leaves;
    if (!leaf || text.includes(' OR ')) return [];
    if (/^type\b/i.test(text))
      return [`type: takes an extension, a MIME type, or one of: ${kindNames().join(', ')}`];
    if (leaves.some(({ kind }) => kind === 'ids') || leaf.kind === 'ids' || leaf.kind === 'content')
      return [];
    if (leaf.kind === 'in') return [`no indexed file lies in ${leaf.folder}; see: metamine status`];
    const subject: Subject =
      leaf.kind === 'near' ? { kind: 'field', name: 'latitude' } : leaf.subject;
    if (!(await this.#finds({ kind: 'has', subject }))) {
      const remedy =
        subject.kind === 'raw' ? "; for a file's keys, see: metamine show --raw FILE" : '';
      return [`no indexed file has ${nameOf(subject)}${remedy}`];
    }
    if (/"[^"]*[*?][^"]*"/.test(text)) return ['inside quotes, * and ? are no wildcards'];
    const lines = leaf.kind === 'words' ? await this.#onWords(leaf) : [];
    if (leaf.kind === 'equals' && subject.kind !== 'any' && wordsOf(leaf.text).length > 0) {
      const words: Words = {
        kind: 'words',
        subject,
        words: wordsOf(leaf.text),
        prefix: leaf.prefix,
      };
      if (await this.#finds(words))
        return [`= takes the whole value; ${nameOf(subject)}: finds it as a part`];
      lines.push(...(await this.#onWords(words)));
    }
    const isListed = subject.kind === 'field' || nameOf(subject) === 'ext';
    const isText = leaf.kind === 'words' || leaf.kind === 'equals';
    return lines.length === 0 && isListed && isText ? this.#examplesOf(subject) : lines;
  }
}

/** Lines that name the conditions at fault. Advice on one follows it, indented. */
export async function explainNoMatch(search: Search, { from }: QueryOptions): Promise<string[]> {
  const { source, requirements } = search;
  if ((await source.count(EVERYTHING)) === 0)
    return ['no file is indexed; add some with: metamine scan FOLDER'];
  const counts: number[] = [];
  for (const { query } of requirements)
    counts.push(requirements.length === 1 ? 0 : await source.count(query));
  const failed = requirements.filter((_, at) => counts[at] === 0);
  if (failed.length === 0) {
    const each = requirements.map(({ text }, at) => `  ${text} matches ${counts[at]}`);
    return ['each condition matches some files, but none meets them all:', ...each];
  }
  const adviser = new Adviser(source, from === undefined);
  const lines: string[] = [];
  for (const [at, requirement] of failed.entries()) {
    const advice = at < MOST_EXPLAINED ? await adviser.on(requirement) : [];
    lines.push(`nothing matches ${requirement.text}`, ...advice.map((line) => `  ${line}`));
  }
  return lines;
}
