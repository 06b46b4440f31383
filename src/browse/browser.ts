import { folderOf } from '../fs/paths.js';
import { codeOf } from '../model/errors.js';
import type { FileRecord } from '../model/record.js';
import { lookUp, parseName } from '../query/parse/names.js';
import { duplicates } from '../workspace/duplicates.js';
import { Queries, recordsOf, sortNames } from '../workspace/queries.js';
import type { QueryOptions, Search } from '../workspace/search.js';
import type * as Answers from './answers.js';
import { Grid } from './clusters.js';
import { conditionFor, folderCondition } from './conditions.js';
import { partingFolders } from './folders.js';

/** Answers what a page that browses the index asks. Arguments and results can pass between threads. */
export class Browser {
  readonly #queries: Queries;
  readonly #options: QueryOptions;

  constructor(options: QueryOptions = {}) {
    this.#options = options;
    this.#queries = Queries.at(options);
  }

  async #ask<Answer>(
    q: string,
    names: string[],
    empty: Answer,
    ask: (search: Search) => Promise<Answer>,
  ): Promise<Answer> {
    const search = await this.#queries.search(q, names, this.#options).catch((error: unknown) => {
      if (codeOf(error) !== 'NO_INDEX') throw error;
    });
    if (!search) return empty;
    try {
      return await ask(search);
    } finally {
      await search.source.close();
    }
  }

  page({
    q,
    sort = '-date,-mtime',
    limit,
    cursor,
    offset,
  }: Answers.PageRequest): Promise<Answers.Page> {
    return this.#ask<Answers.Page>(
      q,
      sortNames({ sort }),
      { total: 0, hits: [] },
      async (search) => {
        const first = Number(cursor ?? offset ?? 0);
        const hits: Answers.Hit[] = [];
        for await (const record of recordsOf(search, { sort, limit: first + limit }))
          hits.push({ record });
        const total = await search.source.count(search.query);
        return {
          total,
          hits: hits.slice(first),
          cursor: hits.length < total ? String(hits.length) : undefined,
        };
      },
    );
  }

  facets({ q, fields: names, limit }: Answers.FacetsRequest): Promise<Answers.Facets> {
    const facets: Answers.Facets = Object.fromEntries(names.map((name) => [name, []]));
    return this.#ask(
      q,
      names.filter((name) => name !== 'folder'),
      facets,
      async ({ source, query, fields }) => {
        for (const name of names) {
          if (name === 'folder') {
            const folders = [];
            for await (const { path } of source.find(query))
              folders.push({ value: folderOf(path), count: 1 });
            facets[name] = partingFolders(folders)
              .slice(0, limit)
              .map((count) => ({ ...count, condition: folderCondition(count.value) }));
            continue;
          }
          const field = name === 'camera' && !lookUp(name, fields) ? 'model' : name;
          const named = parseName(field, fields);
          const counts = await source.values(
            named.subject,
            query,
            /^(?:year|month)$/.test(name) ? undefined : limit,
          );
          facets[name] = counts.map((count) => ({
            ...count,
            condition: conditionFor(field, named, count.value),
          }));
        }
        return facets;
      },
    );
  }

  map({ q, box, zoom }: Answers.MapRequest): Promise<Answers.MapAnswer> {
    const grid = new Grid(box, zoom);
    return this.#ask(q, [], grid.answer(), async ({ source, query }) => {
      for await (const { id, fields } of source.find(query))
        if (fields.latitude !== undefined && fields.longitude !== undefined)
          grid.add(id, fields.latitude, fields.longitude);
      return grid.answer();
    });
  }

  complete({ q, at }: Answers.CompletionRequest): Promise<Answers.Completions> {
    const typed = /\w*$/.exec(q.slice(0, at))?.[0] ?? '';
    const span = { start: at - typed.length, end: at };
    return this.#ask<Answers.Completions>('', [], { ...span, items: [] }, async ({ source }) => {
      const names = Object.keys(await source.fields()).filter((name) => name.startsWith(typed));
      return { ...span, items: names.map((name) => ({ text: `${name}:`, label: name })) };
    });
  }

  duplicates({ q, limit, cursor }: Answers.DuplicatesRequest): Promise<Answers.DuplicatesPage> {
    return this.#ask<Answers.DuplicatesPage>(q, [], { groups: [] }, async ({ source }) => {
      const groups: Answers.DuplicatesPage['groups'] = [];
      const first = Number(cursor ?? 0);
      for await (const { paths, ...content } of duplicates(this.#queries, q, {
        onError: () => undefined,
      })) {
        if (groups.length === first + limit)
          return { groups: groups.slice(first), cursor: String(groups.length) };
        const records = [];
        for (const folder of paths)
          for await (const record of source.find({ kind: 'in', folder })) records.push(record);
        groups.push({ ...content, records });
      }
      return { groups: groups.slice(first) };
    });
  }

  record(id: number): Promise<FileRecord | undefined> {
    return this.#ask(`id=${id}`, [], undefined, async ({ source, query }) => {
      for await (const record of source.find(query)) return record;
      return undefined;
    });
  }

  /** The ids of all matches. */
  ids(q: string): Promise<number[]> {
    return this.#ask<number[]>(q, [], [], async ({ source, query }) => {
      const ids = [];
      for await (const { id } of source.find(query)) ids.push(id);
      return ids;
    });
  }

  close(): Promise<void> {
    return Promise.resolve();
  }
}
