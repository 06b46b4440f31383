import { z } from '@hono/zod-openapi';
import type { Context } from 'hono';
import { HttpError, httpErrorOf } from '../faults.js';
import { jsonResponse, toJson } from '../json.js';
import * as schemas from '../schemas.js';
import type { ProcessPool, TaskOptions } from '../tasks/process-pool.js';
import { TextStream } from '../text-stream.js';
import { FAULTS, queryText, untilClientLeaves } from './route.js';
import type { App, Env, Responses } from './route.js';

const LINES = 'application/x-ndjson';

const ids = z.array(z.int().min(0));
const dryRun = z.boolean().optional().describe('Writes nothing, and tells what it would.');

const editRequest = z
  .strictObject({
    ids: ids.optional(),
    query: queryText.optional().describe('Takes all files that match, as `search` reads it.'),
    except: ids.optional().describe('The ids to leave out.'),
    expect: z.int().min(0).optional().describe('Any other number of files is refused with 409.'),
    set: z.array(z.string()).optional().describe('As for `metamine set`, such as `tags=+a`.'),
    unset: z.array(z.string()).optional().describe('The fields to remove.'),
    dryRun,
  })
  .refine(
    (edit) => (edit.ids === undefined) !== (edit.query === undefined),
    'give either ids or query',
  )
  .refine(
    (edit) => edit.query?.trim() !== '' || edit.expect !== undefined || edit.dryRun,
    'an empty query takes every file, so it needs expect',
  )
  .openapi('EditRequest');

const undoRequest = z
  .strictObject({
    edit: z.int().min(1).optional().describe('By default the last that is not undone.'),
    dryRun,
  })
  .openapi('UndoRequest');

const responses: Responses = {
  200: {
    description: `What was done. With \`Accept: ${LINES}\`, a line for each file comes first.`,
    content: {
      'application/json': { schema: schemas.editAnswer },
      [LINES]: { schema: schemas.editLine },
    },
  },
  ...FAULTS,
};

/** The answer begins with the first line, so that a request that is refused gets its own status. */
function inLines(run: (options: TaskOptions) => Promise<string>): Promise<Response> {
  const stream = new TextStream();
  let hasBegun = false;
  return new Promise((resolve, reject) => {
    const write = (line: string): void => {
      if (!hasBegun) resolve(stream.response(LINES));
      hasBegun = true;
      stream.write(`${line}\n`);
    };
    // The edit does not wait for a slow client, which finds the failures in the last line.
    void run({ onProgress: (line) => stream.isBehind || write(line) })
      .then(
        (answer) => write(`{"answer":${answer}}`),
        (error: Error) =>
          hasBegun ? write(toJson({ fault: httpErrorOf(error).fault })) : reject(error),
      )
      .finally(() => stream.end());
  });
}

/** Edits take turns, so that two of one file are made in the order in which they came. */
export interface EditPools {
  edits: ProcessPool;
  dryRuns: ProcessPool;
}

/** Without `pools` the server is read-only. */
export function addEditRoutes(app: App, pools: EditPools | undefined): void {
  function requirePools(): EditPools {
    if (!pools) throw new HttpError(403, 'READ_ONLY', 'this server is read-only');
    return pools;
  }

  /** An edit goes on if the client leaves. A dry run would be of no use then. */
  async function answer(
    c: Context<Env>,
    task: 'edit' | 'undo',
    request: { dryRun?: boolean },
  ): Promise<Response> {
    const { edits, dryRuns } = requirePools();
    const run = (options?: TaskOptions): Promise<string> =>
      request.dryRun
        ? dryRuns.run(task, request, { ...options, ...untilClientLeaves(c) })
        : edits.run(task, request, options);
    return c.req.header('accept')?.includes(LINES) ? inLines(run) : jsonResponse(await run());
  }

  // Before the body is looked at, so that every write to a read-only server gets the same answer.
  app.on('POST', ['/api/edits', '/api/undo'], (c, next) => {
    requirePools();
    return next();
  });
  app.openapi(
    {
      method: 'post',
      path: '/api/edits',
      operationId: 'edit',
      request: {
        body: { required: true, content: { 'application/json': { schema: editRequest } } },
      },
      responses,
    },
    (c) => answer(c, 'edit', c.req.valid('json')),
  );
  app.openapi(
    {
      method: 'post',
      path: '/api/undo',
      operationId: 'undo',
      request: { body: { content: { 'application/json': { schema: undoRequest } } } },
      responses,
    },
    (c) => answer(c, 'undo', c.req.valid('json')),
  );
}
