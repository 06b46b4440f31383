/** Keeps other sites, and pages on other ports of this machine, from using a browser's access. */
import { isIP } from 'node:net';
import { hostname } from 'node:os';
import type { ServeSettings } from '../../config/config.js';
import { HttpError } from '../faults.js';

const HOST_HEADER = /^(?:\[([\da-f:.]+)\]|([\w.-]+))(?::\d{1,5})?$/;

export function isLoopback(host: string): boolean {
  if (isIP(host)) return /^(?:(?:::ffff:)?127\.|::1$)/.test(host);
  return host === 'localhost';
}

const forbidden = (message: string): HttpError => new HttpError(403, 'FORBIDDEN', message);

export class Origins {
  readonly #public: URL | undefined;
  readonly #isExposed: boolean;
  readonly #names: (string | undefined)[];

  constructor({ host = 'localhost', url }: ServeSettings) {
    this.#public = url === undefined ? undefined : new URL(url);
    this.#isExposed = !isLoopback(host);
    const own = this.#isExposed ? [host, hostname(), `${hostname()}.local`] : [];
    this.#names = [...own, this.#public?.hostname].map((name) => name?.toLowerCase());
  }

  /**
   * A site can point its own name at this machine, so only known names count. An address cannot be
   * pointed anywhere. Any port counts, as a tunnel or a container changes it.
   */
  requireOwnHost(header = ''): void {
    const [, address, name = address] = HOST_HEADER.exec(header.toLowerCase()) ?? [];
    if (name && (isLoopback(name) || this.#names.includes(name))) return;
    if (name && isIP(name) && this.#isExposed) return;
    throw forbidden(
      `this server does not answer to the host "${header}"; see serve.url in the config`,
    );
  }

  requireOwnOrigin(headers: Headers): void {
    const origin = headers.get('origin');
    if (origin === null || origin === this.#public?.origin) return;
    if (origin === `http://${headers.get('host')?.toLowerCase()}`) return;
    // Some browsers hide the origin of a page that sends no referrer, even from its own server.
    if (origin === 'null' && headers.get('sec-fetch-site') === 'same-origin') return;
    throw forbidden(`this server does not answer pages of ${origin}; see serve.url in the config`);
  }

  /** An image or a frame sends no Origin, and another port is the same site to a cookie. */
  requireOwnPage(headers: Headers): void {
    const site = headers.get('sec-fetch-site') ?? 'none';
    if (site !== 'same-origin' && site !== 'none')
      throw forbidden('this server does not answer other pages than its own');
  }

  /** Whether the browser reached this server through the proxy, over TLS. */
  isSecure(headers: Headers): boolean {
    if (this.#public?.protocol !== 'https:') return false;
    return !headers.get('origin')?.startsWith('http:');
  }
}
