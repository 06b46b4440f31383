/** Answers a query's conditions on text from the cache, so that the index can answer the whole. */
import { IdSet } from '../../db/reader.js';
import type { IndexSource } from '../../db/reader.js';
import { MetamineError } from '../../model/errors.js';
import { joined } from '../../query/tree.js';
import type { ContentQuery, Query } from '../../query/tree.js';
import { breakSeal, NO_CACHE, textCursorOf } from '../cache/cursor.js';
import type { KnownSections } from '../cache/known-sections.js';
import { TextReader } from '../cache/reader.js';
import { formsOf, languageByScript, usualLanguages } from './forms.js';
import { Lookups } from './lookups.js';
import type { Found } from './lookups.js';
import type { Wanted } from './marks.js';

export interface TextSearchOptions {
  /** Told, once, why the answer may lack files. */
  onNote: (message: string) => void;
  /** The config's `text.languages`. */
  languages?: readonly string[];
  /** Whether the config has `text: false`. It is only asked where there is no text. */
  isOff?: () => Promise<boolean>;
}

/** One condition on text, and what was found for it. */
export interface Term extends Wanted {
  /** Whether it was typed without `content:`, and so counts in fields too. */
  isBare: boolean;
  found: Found[];
  /** The records whose text has it. */
  records: IdSet;
}

const NO_TEXT = 'no text is indexed, so only names and fields were searched';

function gapIn(reader: TextReader, isBehind: boolean): string | undefined {
  const pending = reader.countWaiting('pending');
  const waiting = pending || reader.countWaiting('ocr');
  if (waiting === 0 && !isBehind) return undefined;
  const files = waiting === 1 ? '1 file waits' : `${waiting} files wait`;
  const cause = isBehind
    ? 'it is behind the latest changes'
    : `${files} ${pending ? 'to be read' : 'for OCR'}`;
  return `the text index is incomplete: ${cause}; metamine scan or a running daemon completes it`;
}

/** It sees the cache as it was when it was opened. */
export class TextSearch {
  readonly #source: IndexSource;
  readonly #options: TextSearchOptions;
  readonly #terms = new Map<string, Term>();
  #cache: { reader: TextReader; lookups: Lookups } | undefined;

  private constructor(source: IndexSource, options: TextSearchOptions) {
    this.#source = source;
    this.#options = options;
  }

  /** For a query that asks for no text. */
  static none(source: IndexSource): TextSearch {
    return new TextSearch(source, { onNote: () => undefined });
  }

  /** Where the cache is missing or damaged, this finds no text and says so. */
  static async open(source: IndexSource, options: TextSearchOptions): Promise<TextSearch> {
    const search = new TextSearch(source, options);
    const { folder, identity, head } = source.place;
    // The cache's own cursor moves only with a change that concerns it.
    const cursor = textCursorOf(source);
    const isNoted = cursor?.sequence === head;
    try {
      const reader = TextReader.open(folder);
      if (!reader && isNoted && cursor.seal === NO_CACHE) return search;
      search.#cache = reader && { reader, lookups: new Lookups(reader) };
      if (reader && identity !== undefined && reader.indexIdentity === identity) {
        const gap = gapIn(reader, !isNoted && reader.cursor < head);
        if (gap) options.onNote(gap);
        return search;
      }
    } catch (error) {
      search.#giveUp(error);
      return search;
    }
    search.close();
    const isOff = await options.isOff?.();
    options.onNote(`${NO_TEXT}; ${isOff ? 'the config has text: false' : 'run: metamine scan'}`);
    return search;
  }

  #giveUp(error: unknown): void {
    this.close();
    if (!(error instanceof MetamineError)) throw error;
    if (error.code === 'INDEX_DAMAGED') breakSeal(this.#source.place.folder);
    this.#options.onNote(`only names and fields were searched, as ${error.message}`);
  }

  get known(): KnownSections | undefined {
    return this.#cache?.lookups.index.known;
  }

  /** Gives nothing where there is no cache, or it fails. */
  ask<Answer>(ask: (lookups: Lookups, reader: TextReader) => Answer): Answer | undefined {
    try {
      return this.#cache && ask(this.#cache.lookups, this.#cache.reader);
    } catch (error) {
      this.#giveUp(error);
      return undefined;
    }
  }

  /** A form in the user's languages counts everywhere. One in another counts where the text may be in that. */
  #otherForms(word: string): { forms: string[]; found: Found[] } {
    const { languages: chosen } = this.#options;
    const own = chosen ?? [languageByScript(word) ?? usualLanguages()].flat();
    const guessed = chosen ? [] : (this.ask(({ index }) => index.languages()) ?? []);
    const forms = formsOf(word, [...new Set([...own, ...guessed])], (start) => [
      ...new Set([
        ...(this.ask(({ index }) => index.wordsFitting(start, '*')) ?? []),
        ...this.#source.wordsStarting(start),
      ]),
    ]);
    const [inUse, found]: [string[], Found[]] = [[], []];
    for (const [form, languages] of forms) {
      const isOwn = languages.some((language) => own.includes(language));
      const all = this.ask((lookups) => lookups.phrase([form]));
      const sections = (all?.sections ?? []).filter((section) => {
        const guess = !isOwn && this.known?.languagesOf(section);
        return !guess || languages.some((language) => guess.includes(language));
      });
      if (sections.length > 0) found.push({ ...all, sections, isOtherForm: true });
      if (isOwn || sections.length > 0 || !all?.sections.length) inUse.push(form);
    }
    return { forms: inUse, found };
  }

  #find({ words, bare }: ContentQuery): Term {
    const [word = ''] = words;
    const hasForms = bare === 'forms' && words.length === 1;
    const others = hasForms ? this.#otherForms(word) : { forms: [], found: [] };
    const found = [...(this.ask((lookups) => lookups.find(words)) ?? []), ...others.found];
    const [records, known] = [new IdSet(), this.known];
    if (known) {
      for (const { sections } of found)
        for (const section of sections)
          for (const id of known.recordsOfText(known.textOf(section))) records.add(id);
    }
    return { words, forms: others.forms, isBare: bare !== undefined, found, records };
  }

  termOf(query: ContentQuery): Term {
    const key = JSON.stringify([query.words, query.bare]);
    const term = this.#terms.get(key) ?? this.#find(query);
    this.#terms.set(key, term);
    return term;
  }

  /** The same query with the ids of records in the place of each condition on text. */
  resolve(query: Query): Query {
    if ('parts' in query) return { ...query, parts: query.parts.map((part) => this.resolve(part)) };
    if (query.kind === 'not') return { ...query, part: this.resolve(query.part) };
    if (query.kind !== 'content') return query;
    if (query.words.length === 0)
      return { kind: 'ids', ids: new Set(this.ask(({ index }) => index.recordsWithWords())) };
    const { records, forms } = this.termOf(query);
    const inFields = forms.map((form): Query => ({
      kind: 'words',
      subject: { kind: 'any' },
      words: [form],
      prefix: false,
    }));
    return joined('or', [{ kind: 'ids', ids: records }, ...inFields]);
  }

  close(): void {
    this.#cache?.reader.close();
    this.#cache = undefined;
  }
}
