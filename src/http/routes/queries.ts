import { z } from '@hono/zod-openapi';
import type { Box } from '../../browse/answers.js';
import { jsonResponse } from '../json.js';
import { LIMITS } from '../limits.js';
import * as schemas from '../schemas.js';
import type { ProcessPool } from '../tasks/process-pool.js';
import { answers, cursor, flag, q, untilClientLeaves, whole, wholeOr } from './route.js';
import type { App } from './route.js';

const searchQuery = z.object({
  q,
  sort: z
    .string()
    .optional()
    .describe('As for `find`. By default the best match, else the newest.'),
  limit: wholeOr(50, 0, LIMITS.pageSize),
  cursor,
  offset: whole(0).optional().describe('How many hits to pass over.'),
});

const facetsQuery = z.object({
  q,
  fields: z
    .string()
    .default('type,tags,year')
    .describe('Names as `values` takes them, or `folder`, with commas between.')
    .transform((list) => [...new Set(list.split(',').flatMap((name) => name.trim() || []))])
    .refine(
      ({ length }) => length > 0 && length <= LIMITS.facets,
      `must be 1 to ${LIMITS.facets} names`,
    ),
  limit: wholeOr(100, 1, LIMITS.pageSize),
  conditions: flag('adds to each value the query that finds it'),
});

const NUMBER = /^[+-]?(?:\d+\.?\d*|\.\d+)(?:e-\d+)?$/;
const numberIn = (text: string): number => (NUMBER.test(text.trim()) ? Number(text) : NaN);

const mapQuery = z.object({
  q,
  box: z
    .string()
    .default('-180,-90,180,90')
    .describe('West, south, east and north, in degrees.')
    .transform((list) => list.split(',').map(numberIn) as Box)
    .refine(
      (box: number[]) =>
        box.length === 4 && box.every(Number.isFinite) && Number(box[1]) <= Number(box[3]),
      'must be west,south,east,north in degrees',
    ),
  zoom: z
    .string()
    .transform(numberIn)
    .refine((zoom) => zoom >= 0 && zoom <= 30, 'must be a number from 0 to 30')
    .openapi({ type: 'number', minimum: 0, maximum: 30 })
    .default(0),
});

const completeQuery = z.object({
  q,
  at: whole(0).optional().describe('The place of the caret. By default the end.'),
});

const duplicatesQuery = z.object({ q, limit: wholeOr(20, 1, LIMITS.pageSize), cursor });

export function addQueryRoutes(app: App, queries: ProcessPool): void {
  app.openapi(
    {
      method: 'get',
      path: '/api/search',
      operationId: 'search',
      request: { query: searchQuery },
      responses: answers('A page of the files that match.', schemas.page),
    },
    async (c) =>
      jsonResponse(await queries.run('page', c.req.valid('query'), untilClientLeaves(c))),
  );
  app.openapi(
    {
      method: 'get',
      path: '/api/facets',
      operationId: 'facets',
      request: { query: facetsQuery },
      responses: answers("Each field's commonest values among the matches.", schemas.facets),
    },
    async (c) =>
      jsonResponse(await queries.run('facets', c.req.valid('query'), untilClientLeaves(c))),
  );
  app.openapi(
    {
      method: 'get',
      path: '/api/map',
      operationId: 'map',
      request: { query: mapQuery },
      responses: answers('The matches that have a position, in clusters.', schemas.map),
    },
    async (c) => jsonResponse(await queries.run('map', c.req.valid('query'), untilClientLeaves(c))),
  );
  app.openapi(
    {
      method: 'get',
      path: '/api/complete',
      operationId: 'complete',
      request: { query: completeQuery },
      responses: answers('Fields and values that may stand at the caret.', schemas.completions),
    },
    async (c) => {
      const { q: text, at = text.length } = c.req.valid('query');
      const request = { q: text, at: Math.min(at, text.length) };
      return jsonResponse(await queries.run('complete', request, untilClientLeaves(c)));
    },
  );
  app.openapi(
    {
      method: 'get',
      path: '/api/duplicates',
      operationId: 'duplicates',
      request: { query: duplicatesQuery },
      responses: answers('Groups of identical files, the largest first.', schemas.duplicates),
    },
    async (c) =>
      jsonResponse(await queries.run('duplicates', c.req.valid('query'), untilClientLeaves(c))),
  );
}
