/**
 * Who may come in. The token opens everything until the server stops. A browser trades it for a key,
 * which does the same and outlives a restart, and for a cookie and a URL key, which together only fetch.
 */
import { createHash, createHmac, randomBytes, timingSafeEqual } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { giveToFolderOwner } from '../../fs/owner.js';
import { prepareFolder, SERVE_SECRET_NAME } from '../../indexer/folder.js';
import { codeOf, MetamineError, reasonOf } from '../../model/errors.js';

export const SESSION_SECONDS = 30 * 86_400;

type Purpose = 'key' | 'cookie';

const SECRET_LENGTH = 43;
/** What a Bearer header can carry, and too long to guess. */
const TOKEN = /^[\w.~+/-]{16,512}=*$/;

export const freshToken = (): string => randomBytes(32).toString('base64url');

const digestOf = (text: string): Buffer => createHash('sha256').update(text).digest();
const isSame = (a: string, b: string): boolean => timingSafeEqual(digestOf(a), digestOf(b));

function readToken(file: string): string {
  try {
    return readFileSync(file, 'utf8').trim();
  } catch (error) {
    throw new MetamineError('CONFIG', `cannot read the token file ${file}: ${reasonOf(error)}`);
  }
}

/** The token that the environment or a file sets, if either does. */
export function fixedToken(file: string | undefined): string | undefined {
  const variable = process.env.METAMINE_TOKEN;
  const token = variable || (file && readToken(file));
  if (token === undefined || TOKEN.test(token)) return token;
  throw new MetamineError(
    'CONFIG',
    `the token in ${variable ? 'METAMINE_TOKEN' : file} must be 16 to 512 letters, digits and - . _ ~ + /`,
  );
}

export class Credentials {
  readonly #token: string;
  readonly #index: string;
  readonly #scope: string;
  /** Stands in where the index folder cannot keep a secret. */
  readonly #passingSecret = freshToken();

  /** What is issued holds only for servers of the same `scope`, so that a read-only key never writes. */
  constructor(token: string, index: string, scope: string) {
    this.#token = token;
    this.#index = index;
    this.#scope = scope;
  }

  /** Read each time, so that to delete the file signs everyone out at once. */
  #secret(): string {
    try {
      const secret = readFileSync(join(this.#index, SERVE_SECRET_NAME), 'utf8');
      return secret.length >= SECRET_LENGTH ? secret : this.#passingSecret;
    } catch {
      return this.#passingSecret;
    }
  }

  /** Makes the secret if there is none. Gives the reason if it cannot be kept. */
  keepSecret(): string | undefined {
    if (this.#secret() !== this.#passingSecret) return undefined;
    const file = join(this.#index, SERVE_SECRET_NAME);
    try {
      prepareFolder(this.#index);
      writeFileSync(file, freshToken(), { flag: 'wx', mode: 0o600 });
      giveToFolderOwner(file);
      return undefined;
    } catch (error) {
      const cause = codeOf(error) === 'EEXIST' ? 'it is damaged or unreadable' : reasonOf(error);
      return `cannot use ${file}: ${cause}`;
    }
  }

  #signatureOf(...parts: string[]): string {
    const hmac = createHmac('sha256', this.#secret());
    return hmac.update(JSON.stringify([this.#scope, ...parts])).digest('base64url');
  }

  #signed(purpose: Purpose, expiry: string): string {
    return `${expiry}.${this.#signatureOf(purpose, expiry)}`;
  }

  /** It does not expire, so that the URLs of cached thumbnails and of a playing video stay the same. */
  get urlKey(): string {
    return this.#signatureOf('url');
  }

  /** Servers on other ports are sent the cookie too, and a URL may be logged, so neither is enough. */
  mayFetch(cookie: string, urlKey: string): boolean {
    return this.#isIssued('cookie', cookie) && isSame(urlKey, this.urlKey);
  }

  issue(purpose: Purpose): string {
    return this.#signed(purpose, String(Math.floor(Date.now() / 1000) + SESSION_SECONDS));
  }

  #isIssued(purpose: Purpose, given: string): boolean {
    const [expiry = ''] = given.split('.', 1);
    return isSame(given, this.#signed(purpose, expiry)) && Number(expiry) * 1000 > Date.now();
  }

  isTokenOrKey(given: string): boolean {
    return isSame(given, this.#token) || this.#isIssued('key', given);
  }
}
