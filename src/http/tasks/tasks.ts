/** What a task process can be asked. Each may be slow, or wait for a disk. */
import { WorkspaceParts } from '../../api/workspace-parts.js';
import type { Workspace } from '../../api/workspace.js';
import type * as Answers from '../../browse/answers.js';
import type { Browser } from '../../browse/browser.js';
import { realPathOf } from '../../fs/resolve-path.js';
import type { FileRecord } from '../../model/record.js';
import type { ValueCount } from '../../query/source.js';
import type { Explanation } from '../../workspace/explain.js';
import { Lazy } from '../../workspace/lazy.js';
import type { QueryOptions } from '../../workspace/search.js';
import { Replaced } from '../faults.js';
import type { EditAnswer, EditRequest, TextPage, UndoRequest } from '../messages.js';
import type { Running } from './protocol.js';
import type { IndexStatus } from './status.js';
import type { TextRequest } from './text.js';

/** Those of the web page's first view. */
const FIRST_FACETS = 'type folder tags people country city model creator ext year'.split(' ');

export interface Tasks {
  /** Reads the columns of the page's first view into memory, which takes seconds on a large index. */
  readAhead(nothing: null): Promise<void>;
  page(request: Answers.PageRequest): Promise<Answers.Page>;
  facets(
    request: Answers.FacetsRequest & { conditions: boolean },
  ): Promise<Record<string, ValueCount[]>>;
  map(request: Answers.MapRequest): Promise<Answers.MapAnswer>;
  complete(request: Answers.CompletionRequest): Promise<Answers.Completions>;
  duplicates(request: Answers.DuplicatesRequest): Promise<Answers.DuplicatesPage>;
  record(id: number): Promise<FileRecord | undefined>;
  explain(path: string): Promise<Explanation>;
  text(request: TextRequest): Promise<TextPage>;
  status(nothing: null): Promise<IndexStatus>;
  /** Another text whenever the PostgreSQL database has changed. */
  revision(nothing: null): Promise<string>;
  edit(request: EditRequest, running: Running): Promise<EditAnswer>;
  undo(request: UndoRequest, running: Running): Promise<EditAnswer>;
}

const withoutConditions = (facets: Answers.Facets): Record<string, ValueCount[]> =>
  Object.fromEntries(
    Object.entries(facets).map(([name, values]) => [
      name,
      values.map(({ value, count }) => ({ value, count })),
    ]),
  );

/** A process loads only the code of the tasks that it is given. */
export function createTasks(options: QueryOptions): Tasks {
  const browser = new Lazy<Browser>(
    async () => new (await import('../../browse/browser.js')).Browser(options),
  ).get;
  const parts = new WorkspaceParts(options);
  const workspace = async (): Promise<Workspace> =>
    new (await import('../../api/workspace.js')).Workspace(parts);
  const { from } = options;
  return {
    async readAhead() {
      await (await browser()).page({ q: '', limit: 1 });
      await (await browser()).facets({ q: '', fields: FIRST_FACETS, limit: 1 });
    },
    page: async (request) => (await browser()).page(request),
    async facets({ conditions, ...request }) {
      const facets = await (await browser()).facets(request);
      return conditions ? facets : withoutConditions(facets);
    },
    map: async (request) => (await browser()).map(request),
    complete: async (request) => (await browser()).complete(request),
    duplicates: async (request) => (await browser()).duplicates(request),
    record: async (id) => (await browser()).record(id),
    async explain(path) {
      const explanation = await (await workspace()).explain(path);
      if (explanation.path === path && realPathOf(path) === path) return explanation;
      throw new Replaced(path);
    },
    text: async (request) => (await import('./text.js')).textPage(parts, request),
    async status() {
      const { localStatus, remoteStatus } = await import('./status.js');
      return from === undefined
        ? localStatus(parts.index, await parts.config())
        : remoteStatus(await workspace(), from);
    },
    revision: async () => (await import('./status.js')).remoteRevision(from),
    edit: async (request, running) =>
      (await import('./edit.js')).edit(parts, await browser(), request, running),
    undo: async (request, running) => (await import('./undo.js')).undoEdit(parts, request, running),
  };
}
