/** What a task process can be asked. Each may be slow, or wait for a disk. */
import { WorkspaceParts } from '../../api/workspace-parts.js';
import { Workspace } from '../../api/workspace.js';
import type * as Answers from '../../browse/answers.js';
import { Browser } from '../../browse/browser.js';
import { realPathOf } from '../../fs/resolve-path.js';
import type { FileRecord } from '../../model/record.js';
import type { Explanation } from '../../workspace/explain.js';
import type { QueryOptions } from '../../workspace/search.js';
import { HttpError } from '../faults.js';
import type { EditAnswer, EditRequest, TextPage, UndoRequest } from '../messages.js';
import type { Running } from './protocol.js';
import { localStatus, remoteRevision, remoteStatus } from './status.js';
import type { IndexStatus } from './status.js';
import type { TextRequest } from './text.js';

export interface Tasks {
  page(request: Answers.PageRequest): Promise<Answers.Page>;
  facets(request: Answers.FacetsRequest): Promise<Answers.Facets>;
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

export function createTasks(options: QueryOptions): Tasks {
  const browser = new Browser(options);
  const parts = new WorkspaceParts(options);
  const workspace = new Workspace(parts);
  const { from } = options;
  return {
    page: (request) => browser.page(request),
    facets: (request) => browser.facets(request),
    map: (request) => browser.map(request),
    complete: (request) => browser.complete(request),
    duplicates: (request) => browser.duplicates(request),
    record: (id) => browser.record(id),
    async explain(path) {
      const explanation = await workspace.explain(path);
      if (explanation.path === path && realPathOf(path) === path) return explanation;
      throw new HttpError(404, 'NOT_FOUND', `${path} is no longer a regular file`);
    },
    text: async (request) => (await import('./text.js')).textPage(parts, request),
    status: async () =>
      from === undefined
        ? localStatus(parts.index, await parts.config())
        : remoteStatus(workspace, from),
    revision: () => remoteRevision(from),
    edit: async (request, running) =>
      (await import('./edit.js')).edit(parts, browser, request, running),
    undo: async (request, running) => (await import('./undo.js')).undoEdit(parts, request, running),
  };
}
