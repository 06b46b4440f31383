/** Answers a query's conditions on text, so that the records can answer the whole. */
import type { Wanted } from '../../../src/fulltext/search/marks.js';
import type { ContentQuery } from '../../../src/query/tree.js';
import { Conditions } from '../conditions.js';
import type { ContentAnswer } from '../conditions.js';
import type { Server } from '../server.js';
import { Lookups } from './lookups.js';
import type { Found } from './lookups.js';
import { hasTextTables } from './schema.js';

export interface TextOptions {
  /** Told why the answer may lack files. The default is a process warning. */
  onNote?: (message: string) => void;
  /** The config's `text.languages`. */
  languages?: () => Promise<readonly string[] | undefined>;
}

/** One condition on text, and what was found for it. */
export interface Term extends Wanted, ContentAnswer {
  /** Whether it was typed without `content:`, and so counts in fields too. */
  isBare: boolean;
  found: Found[];
}

interface HostRow {
  host: string;
  /** Null for a host that sends no text. */
  languages: string | null;
  isComplete: boolean | null;
}

/** A host whose files were only saved through the library has no text to send. */
const HOSTS = `select host, languages, not damaged and complete_for = hosts.revision as "isComplete"
  from metamine.hosts left join metamine.text_hosts using (host)
  where languages is not null
    or (select true from metamine.records where host = hosts.host and not stub order by key limit 1)
  order by host`;

const MOST_NAMED = 10;

function namesOf(hosts: readonly HostRow[]): string {
  const named = hosts.slice(0, MOST_NAMED).map(({ host }) => host);
  return (
    named.join(', ') + (hosts.length > MOST_NAMED ? ` and ${hosts.length - MOST_NAMED} more` : '')
  );
}

function notesOn(hosts: readonly HostRow[]): string[] {
  const silent = hosts.filter(({ languages }) => languages === null);
  const behind = hosts.filter(({ languages, isComplete }) => languages !== null && !isComplete);
  const searched = 'only names and fields were searched';
  if (silent.length === hosts.length)
    return [`the database has no text, so ${searched}; give the hosts' postgres stores text: true`];
  const notes: string[] = [];
  if (silent.length > 0) notes.push(`no text is sent by ${namesOf(silent)}, so there ${searched}`);
  if (behind.length > 0)
    notes.push(
      `the text of ${namesOf(behind)} is incomplete; metamine scan or a running daemon there completes it`,
    );
  return notes;
}

const warn = (message: string): void => process.emitWarning(message, 'MetamineWarning');

/** It looks each condition up once, so it is for one query. */
export class PostgresTextSearch {
  readonly #server: Server;
  readonly #options: TextOptions;
  readonly #lookups: Lookups;
  readonly #hasTables: boolean;
  readonly #terms = new Map<string, Promise<Term>>();

  private constructor(server: Server, options: TextOptions, guessed: string[] | undefined) {
    this.#server = server;
    this.#options = options;
    this.#lookups = new Lookups(server, guessed);
    this.#hasTables = guessed !== undefined;
  }

  static async open(server: Server, options: TextOptions): Promise<PostgresTextSearch> {
    const hosts = await server.transact(async (sql) =>
      (await hasTextTables(sql, server.place)) ? sql<HostRow>(HOSTS) : undefined,
    );
    for (const note of notesOn(hosts ?? [])) (options.onNote ?? warn)(note);
    return new PostgresTextSearch(
      server,
      options,
      hosts?.flatMap(({ languages }) => languages?.match(/\S+/g) ?? []),
    );
  }

  /** Without `found`, those that have any text. */
  async #recordsWith(found?: readonly Found[]): Promise<Term['records']> {
    const records: Term['records'] = new Map();
    if (!this.#hasTables) return records;
    const conditions = new Conditions();
    const tests = found?.map(({ test }) => `(${test(conditions)})`).join(' or ');
    const statement = `select host, json_agg(records.id) as ids
      from metamine.text_files join metamine.records using (host, key)
      ${tests ? `where (host, text) in (select host, text from metamine.text_sections where ${tests})` : ''}
      group by host`;
    for await (const row of this.#server.stream<{ host: string; ids: number[] }>(
      statement,
      conditions.values,
    ))
      records.set(row.host, row.ids);
    return records;
  }

  async #find({ words, bare }: ContentQuery): Promise<Term> {
    const [word] = words;
    const own = { words, isBare: bare !== undefined };
    if (word === undefined)
      return { ...own, forms: [], found: [], records: await this.#recordsWith() };
    const { forms, found: others } =
      bare === 'forms' && words.length === 1
        ? await this.#lookups.otherForms(word, await this.#options.languages?.())
        : { forms: [], found: [] };
    const found = this.#hasTables ? [await this.#lookups.find(words), ...others] : [];
    return { ...own, forms, found, records: await this.#recordsWith(found) };
  }

  termOf(query: ContentQuery): Promise<Term> {
    const key = JSON.stringify([query.words, query.bare]);
    const term = this.#terms.get(key) ?? this.#find(query);
    this.#terms.set(key, term);
    return term;
  }
}
