/** What holds for every route: the checks before it, the headers after it, and the form of a fault. */
import { isUtf8 } from 'node:buffer';
import { OpenAPIHono } from '@hono/zod-openapi';
import type { z } from '@hono/zod-openapi';
import type { MiddlewareHandler } from 'hono';
import { HTTPException } from 'hono/http-exception';
import type { Logger } from '../daemon/logger.js';
import type { Gate } from './access/gate.js';
import { HttpError, httpErrorOf } from './faults.js';
import { jsonResponse, toJson } from './json.js';
import { LIMITS } from './limits.js';
import type { App, Env } from './routes/route.js';

/** A route may set its own. */
const HEADERS = {
  'Cache-Control': 'no-store',
  'Content-Security-Policy': "sandbox; default-src 'none'; frame-ancestors 'none'",
  'Cross-Origin-Resource-Policy': 'same-origin',
  'Referrer-Policy': 'no-referrer',
  'X-Content-Type-Options': 'nosniff',
};

export function faultResponse({ status, fault }: HttpError): Response {
  const response = jsonResponse(toJson(fault), status);
  if (status === 401) response.headers.set('WWW-Authenticate', 'Bearer');
  return response;
}

function refuseInvalid({ issues: [issue] }: z.ZodError): never {
  const place = issue?.path.join('.');
  throw new HttpError(400, 'USAGE', `${place ? `${place}: ` : ''}${issue?.message}`);
}

/** Reads a body within its limit, as JSON whatever its type. None stands for an empty object. */
const readBody: MiddlewareHandler<Env> = async (c, next) => {
  const chunks: Buffer[] = [];
  let length = 0;
  // To destroy the request would take its connection along, and with that the answer.
  for await (const chunk of c.env.incoming.iterator({ destroyOnReturn: false })) {
    chunks.push(chunk as Buffer);
    if ((length += (chunk as Buffer).length) > LIMITS.bodyBytes)
      throw new HttpError(413, 'LIMIT', `the body is over the limit of ${LIMITS.bodyBytes} bytes`);
  }
  const body = Buffer.concat(chunks);
  if (!isUtf8(body)) throw new HttpError(400, 'USAGE', 'the body is not text in UTF-8');
  const headers = new Headers([...c.req.raw.headers]);
  headers.set('Content-Type', 'application/json');
  c.req.raw = new Request(c.req.url, { method: 'POST', headers, body: length > 0 ? body : '{}' });
  return next();
};

/** A form, or a URL that is filled in from a pattern, sends `limit=` where it means the default. */
const dropEmptyParameters: MiddlewareHandler<Env> = (c, next) => {
  const url = new URL(c.req.url);
  const all = url.search.slice(1).split('&');
  const given = all.filter((parameter) => !/^\w+=$/.test(parameter));
  if (given.length < all.length) {
    url.search = given.join('&');
    c.req.raw = new Request(url, { method: c.req.method, headers: [...c.req.raw.headers] });
  }
  return next();
};

/** An app with no routes yet. */
export function createApp(gate: Gate, log: Logger): App {
  const app = new OpenAPIHono<Env>({
    defaultHook: (result) => (result.success ? undefined : refuseInvalid(result.error)),
  });
  app.use(async (c, next) => {
    await next();
    for (const [name, value] of Object.entries(HEADERS))
      if (!c.res.headers.has(name)) c.res.headers.set(name, value);
  });
  app.use(gate.forAll);
  app.use('/api/*', gate.forData);
  app.get('/api/*', dropEmptyParameters);
  app.post('/api/*', readBody);
  app.notFound(({ req }) =>
    faultResponse(new HttpError(404, 'NOT_FOUND', `there is no ${req.method} ${req.path}`)),
  );
  app.onError((cause, { req, env }) => {
    const error =
      cause instanceof HTTPException
        ? new HttpError(400, 'USAGE', cause.message)
        : httpErrorOf(cause);
    if (error.status === 500 && !env.outgoing.destroyed)
      log.error({ path: req.path }, error.message);
    return faultResponse(error);
  });
  return app;
}
