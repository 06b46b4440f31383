/** Finds the sections that hold the words of one condition, as src/fulltext/search does in the text cache. */
import { LEAD_LENGTH } from '../../../src/fulltext/cache/stored-section.js';
import { formsOf, languageByScript, usualLanguages } from '../../../src/fulltext/search/forms.js';
import { isPlain, SURE_PHRASE } from '../../../src/fulltext/search/lookups.js';
import { matchesText } from '../../../src/query/evaluate/matches.js';
import { Conditions } from '../conditions.js';
import type { Server } from '../server.js';
import { wordOperand } from '../terms.js';
import { holds, holdsAnywhere, holdsWord, mayHold } from './patterns.js';
import { sectionOf } from './sections.js';

/** Some of the sections that meet a condition. */
export interface Found {
  words: readonly string[];
  isOtherForm?: boolean;
  /** Whether a row of `text_sections` is among them. */
  test: (conditions: Conditions) => string;
}

interface Candidate {
  host: string;
  text: string;
  place: number;
  body: Buffer;
  before: Buffer | null;
}

const textOf = (body: Buffer | null): string =>
  body ? sectionOf({ body, page: null, part: null }).text : '';

export class Lookups {
  readonly #server: Server;
  /** Those that the hosts' texts seem to be in. Absent if the database has no text. */
  readonly #guessed: readonly string[] | undefined;

  constructor(server: Server, guessed: readonly string[] | undefined) {
    this.#server = server;
    this.#guessed = guessed;
  }

  /** The sections that pass `sure`, and those of the `likely` whose text has the words in a row. */
  async #checked(words: string[], sure: Found['test'], likely: Found['test']): Promise<Found> {
    const query = { kind: 'wordPatterns', subject: { kind: 'any' }, words } as const;
    const own = new Conditions();
    const statement = `select host, text, place, body, (
        select body from metamine.text_sections where host = s.host and text = s.text
          and place = s.place - 1 and part is not distinct from s.part) as before
      from metamine.text_sections as s where ${mayHold(own, words)} and ${likely(own)} and not ${sure(own)}`;
    const [hosts, texts, places]: [string[], string[], number[]] = [[], [], []];
    for await (const row of this.#server.stream<Candidate>(statement, own.values, 50)) {
      if (!matchesText(query, `${textOf(row.before).slice(-LEAD_LENGTH)}\n${textOf(row.body)}\n`))
        continue;
      hosts.push(row.host);
      texts.push(row.text);
      places.push(row.place);
    }
    const test = (conditions: Conditions): string => `${mayHold(conditions, words)} and (
      ${sure(conditions)} or (host, text, place) in (select * from unnest(${conditions.parameter(hosts, 'text[]')},
        ${conditions.parameter(texts, 'uuid[]')}, ${conditions.parameter(places, 'integer[]')})))`;
    return { words, test };
  }

  /** `words` stand in a row, and may hold wildcards. */
  async find(words: string[]): Promise<Found> {
    const [word = ''] = words;
    if (words.length === 1) return { words, test: (conditions) => holdsWord(conditions, word) };
    if (!words.every(isPlain)) {
      const each = [...new Set(words)].filter((one) => one !== '*');
      return this.#checked(
        words,
        (conditions) => holds(conditions, 'own', words),
        (conditions) => each.map((one) => holdsAnywhere(conditions, [one])).join(' and '),
      );
    }
    const sure: Found['test'] = (conditions) => holdsAnywhere(conditions, words);
    if (words.length <= SURE_PHRASE)
      return {
        words,
        test: (conditions) => `${mayHold(conditions, words)} and ${sure(conditions)}`,
      };
    // A long phrase may start in another wording and go on beyond its neighbours.
    const pieces = words.slice(SURE_PHRASE - 1).map((_, at) => words.slice(at, at + SURE_PHRASE));
    return this.#checked(words, sure, (conditions) => {
      const inOther = pieces.map((piece) => holds(conditions, 'other', piece)).join(' or ');
      return [`(${inOther})`, ...pieces.map((piece) => holdsAnywhere(conditions, piece))].join(
        ' and ',
      );
    });
  }

  async #column<Value>(statement: string, values: unknown[]): Promise<Value[]> {
    const found: Value[] = [];
    for await (const { value } of this.#server.stream<{ value: Value }>(statement, values))
      found.push(value);
    return found;
  }

  /** In fields and in texts. */
  #wordsStarting(start: string): Promise<string[]> {
    const inFields = `select distinct word collate "C" as value from metamine.records,
        unnest(tsvector_to_array(terms)) as term, ltrim(term, 'ABCDEFGHIJKLMNOPQRSTUVWXYZ') as word
      where terms @@ $2::tsquery and starts_with(word collate "C", $1)`;
    const inTexts = `union select word from metamine.text_words
      where host = any(array(select host from metamine.text_hosts)) and word >= $1 and word < $3`;
    const values = [start, wordOperand({ kind: 'any' }, start, true)];
    return this.#guessed
      ? this.#column(`${inFields} ${inTexts}`, [...values, `${start}\u{10ffff}`])
      : this.#column(inFields, values);
  }

  async #isAnywhere(test: Found['test']): Promise<boolean> {
    const conditions = new Conditions();
    const statement = `select true as value from metamine.text_sections where ${test(conditions)} limit 1`;
    return (await this.#column(statement, conditions.values)).length > 0;
  }

  /** A form in the user's languages counts everywhere. One in another counts where the text may be in that. */
  async otherForms(
    word: string,
    chosen: readonly string[] | undefined,
  ): Promise<{ forms: string[]; found: Found[] }> {
    const own = chosen ?? [languageByScript(word) ?? usualLanguages()].flat();
    const tried = [...new Set([...own, ...(chosen ? [] : (this.#guessed ?? []))])];
    // `formsOf` cannot wait for an answer, so a first call only tells what it will ask.
    const starting = new Map<string, string[]>();
    formsOf(word, tried, (start) => starting.set(start, []).get(start) ?? []);
    for (const start of starting.keys()) starting.set(start, await this.#wordsStarting(start));
    const [forms, found]: [string[], Found[]] = [[], []];
    for (const [form, languages] of formsOf(word, tried, (start) => starting.get(start) ?? [])) {
      const isOwn = languages.some((language) => own.includes(language));
      const anywhere: Found['test'] = (conditions) => holdsWord(conditions, form);
      const inLanguage: Found['test'] = (conditions) => `${anywhere(conditions)}
        and (language = '' or string_to_array(language, ' ') && ${conditions.parameter(languages, 'text[]')})`;
      if (!isOwn && !(await this.#isAnywhere(inLanguage)) && (await this.#isAnywhere(anywhere)))
        continue;
      forms.push(form);
      found.push({ words: [form], isOtherForm: true, test: isOwn ? anywhere : inLanguage });
    }
    return { forms, found };
  }
}
