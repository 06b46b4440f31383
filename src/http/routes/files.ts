import { z } from '@hono/zod-openapi';
import type { IndexedFiles } from '../indexed-files.js';
import { jsonResponse, toJson } from '../json.js';
import * as schemas from '../schemas.js';
import type { ProcessPool } from '../tasks/process-pool.js';
import { answers, q, untilClientLeaves, whole } from './route.js';
import type { App } from './route.js';

export const params = z.object({ id: whole(0).describe("The record's id.") });

const textQuery = z.object({
  q: q.describe('The words to mark. The text starts at the first of them.'),
  page: whole(1).optional().describe('Starts on this page.'),
  part: z.string().optional().describe('Starts in this member or attachment.'),
  cursor: z
    .string()
    .regex(/^-?\d{1,9}$/, 'is not from an answer of this route')
    .optional(),
});

export function addFileRoutes(app: App, files: IndexedFiles, queries: ProcessPool): void {
  app.openapi(
    {
      method: 'get',
      path: '/api/files/{id}',
      operationId: 'record',
      request: { params },
      responses: answers("The file's record.", schemas.record),
    },
    async (c) => jsonResponse(toJson(await files.record(c.req.valid('param').id))),
  );
  app.openapi(
    {
      method: 'get',
      path: '/api/files/{id}/explanation',
      operationId: 'explanation',
      request: { params },
      responses: answers('Where each field comes from, and what it beat.', schemas.explanation),
    },
    async (c) => {
      const record = await files.localRecord(c.req.valid('param').id);
      await (await files.open(record)).close();
      return jsonResponse(await queries.run('explain', record.path, untilClientLeaves(c)));
    },
  );
  app.openapi(
    {
      method: 'get',
      path: '/api/files/{id}/text',
      operationId: 'text',
      request: { params, query: textQuery },
      responses: answers("A part of the file's text, as far as that is indexed.", schemas.textPage),
    },
    async (c) => {
      const { id } = await files.localRecord(c.req.valid('param').id);
      return jsonResponse(
        await queries.run('text', { ...c.req.valid('query'), id }, untilClientLeaves(c)),
      );
    },
  );
}
