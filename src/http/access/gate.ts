/** The checks that every request passes, and signing in. */
import { createHash } from 'node:crypto';
import type { Context, MiddlewareHandler } from 'hono';
import { generateCookie, getCookie } from 'hono/cookie';
import { HttpError } from '../faults.js';
import type { Session } from '../messages.js';
import { SESSION_SECONDS } from './credentials.js';
import type { Credentials } from './credentials.js';
import type { Origins } from './origins.js';

/** What a browser asks for where a page cannot add a header. */
const COOKIE_ROUTES = /^\/api\/(?:files\/\d+\/(?:thumbnail|content)|events)$/;

export class Gate {
  readonly #credentials: Credentials;
  readonly #origins: Origins;
  readonly #cookieName: string;

  /** Cookies ignore ports, so `instance` must tell this server from others on the machine. */
  constructor(credentials: Credentials, origins: Origins, instance: string) {
    this.#credentials = credentials;
    this.#origins = origins;
    this.#cookieName = `metamine-${createHash('sha256').update(instance).digest('hex').slice(0, 12)}`;
  }

  readonly forAll: MiddlewareHandler = (c, next) => {
    this.#origins.requireOwnHost(c.req.header('host'));
    this.#origins.requireOwnOrigin(c.req.raw.headers);
    return next();
  };

  readonly forData: MiddlewareHandler = (c, next) => {
    this.#origins.requireOwnPage(c.req.raw.headers);
    if (this.admits(c)) return next();
    const remedy = 'open the link that metamine serve prints, or send: Authorization: Bearer TOKEN';
    throw new HttpError(401, 'UNAUTHORIZED', `the token is missing or no longer valid; ${remedy}`);
  };

  admits(c: Context): boolean {
    // A proxy in front may use Basic for a sign-in of its own.
    const [, bearer] = /^bearer +(\S+)$/i.exec(c.req.header('authorization') ?? '') ?? [];
    if (bearer !== undefined) return this.#credentials.isTokenOrKey(bearer);
    if (!['GET', 'HEAD'].includes(c.req.method) || !COOKIE_ROUTES.test(c.req.path)) return false;
    const cookie = getCookie(c, this.#cookieName) ?? '';
    return this.#credentials.mayFetch(cookie, c.req.query('urlKey') ?? '');
  }

  /** The cookie names no path, so a browser takes the folder of this request: `api`, under any prefix. */
  signIn(c: Context): Session & { cookie: string } {
    this.#credentials.keepSecret();
    const cookie = generateCookie(this.#cookieName, this.#credentials.issue('cookie'), {
      path: '',
      httpOnly: true,
      sameSite: 'Strict',
      maxAge: SESSION_SECONDS,
      secure: this.#origins.isSecure(c.req.raw.headers),
    });
    return { key: this.#credentials.issue('key'), urlKey: this.#credentials.urlKey, cookie };
  }
}
