/** What the routes share. */
import type { HttpBindings } from '@hono/node-server';
import { z } from '@hono/zod-openapi';
import type { OpenAPIHono, RouteConfig } from '@hono/zod-openapi';
import type { Context } from 'hono';
import { interrupted } from '../faults.js';
import { LIMITS } from '../limits.js';
import { fault } from '../schemas.js';

export interface Env {
  Bindings: HttpBindings;
}

export type App = OpenAPIHono<Env>;
export type Responses = RouteConfig['responses'];

const faultAnswer = (description: string): Responses[string] => ({
  description,
  content: { 'application/json': { schema: fault } },
});

export const FAULTS: Responses = {
  400: faultAnswer('The request is wrong.'),
  401: faultAnswer('The token is missing or wrong.'),
  403: faultAnswer('The host or the origin is foreign, or the server may not do this.'),
  default: faultAnswer('Any other fault, such as 404, 409, 413 or 503.'),
};

export function answers(description: string, schema: z.ZodType): Responses {
  return { 200: { description, content: { 'application/json': { schema } } }, ...FAULTS };
}

/** A parameter that is a whole number. `z.coerce` would also take `1e3` and `0x10`. */
export function whole(least: number, most = Number.MAX_SAFE_INTEGER): z.ZodType<number, string> {
  const range = most === Number.MAX_SAFE_INTEGER ? `${least} or more` : `from ${least} to ${most}`;
  const message = `must be a whole number, ${range}`;
  return z
    .string()
    .regex(/^\d+$/, message)
    .transform(Number)
    .refine((number) => number >= least && number <= most, message)
    .openapi({ type: 'integer', minimum: least, maximum: most });
}

/** The generator of the document does not see a default on a parameter that is transformed. */
export function wholeOr(
  fallback: number,
  least: number,
  most?: number,
): z.ZodType<number, string | undefined> {
  return whole(least, most).default(fallback).openapi({ default: fallback });
}

export const queryText = z
  .string()
  .max(LIMITS.queryLength, `must be at most ${LIMITS.queryLength} characters`);

export const q = queryText.default('').describe('A query, as `metamine search` reads it.');
export const flag = (meaning: string): z.ZodType<boolean, string | undefined> =>
  z
    .string()
    .optional()
    .describe(`Alone or with any value, ${meaning}.`)
    .transform((value) => value !== undefined);

export const cursor = z.string().optional().describe('From the page before.');

/** Runs `end` once the answer is sent or the client has left, which may be so already. */
export function whenOver(c: Context<Env>, end: () => void): void {
  const { outgoing } = c.env;
  if (outgoing.destroyed) end();
  else outgoing.once('close', end);
}

export function untilClientLeaves(c: Context<Env>): { signal: AbortSignal } {
  const stopper = new AbortController();
  whenOver(c, () => stopper.abort(interrupted('the client has left')));
  return { signal: stopper.signal };
}

/** Whether the client has this version already. A proxy that compresses makes a tag weak. */
export function hasVersion(c: Context, etag: string): boolean {
  const tags = c.req.header('if-none-match')?.split(',') ?? [];
  return tags.some((tag) => [etag, '*'].includes(tag.trim().replace(/^W\//, '')));
}
