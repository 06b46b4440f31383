/** Requests to the server. Each URL is relative, as the page may be under any path. */
import type { Fault } from '../../http/messages.js';
import type { FileRecord } from '../../model/record.js';
import { queryString } from '../state/address.js';
import type { Parameters } from '../state/address.js';
import { saved } from '../state/saved.js';

export class RequestError extends Error implements Fault {
  readonly code: string;
  readonly span?: Fault['span'];
  /** Absent if the server did not answer. */
  readonly status?: number;

  constructor({ code, message, span }: Fault, status?: number) {
    super(message);
    [this.code, this.span, this.status] = [code, span, status];
  }
}

export const asRequestError = (error: unknown): RequestError =>
  error instanceof RequestError
    ? error
    : new RequestError({ code: 'OFFLINE', message: 'The server does not answer.' });

export const route = (path: string, parameters: Parameters = {}): string =>
  `api/${path}${queryString(parameters)}`;

/** For what a browser fetches with the cookie, as the page cannot add a header. */
export const cookieRoute = (path: string, parameters: Parameters = {}): string =>
  route(path, { ...parameters, urlKey: saved('urlKey') });

/** The time in the URL makes the browser ask again once the file has changed. */
export const thumbnailUrl = (
  { id, mtime }: Pick<FileRecord, 'id'> & Partial<FileRecord>,
  size: 320 | 1600,
  page?: number,
): string => cookieRoute(`files/${id}/thumbnail`, { size, page, v: mtime && Date.parse(mtime) });

export const contentUrl = (id: number, parameters?: { download: 1 }): string =>
  cookieRoute(`files/${id}/content`, parameters);

interface Options {
  method?: 'POST' | 'HEAD';
  body?: object;
  accept?: string;
  /** In place of the key of the session. */
  token?: string;
  signal?: AbortSignal;
}

/** A proxy answers with a page of its own when the server behind it is down. */
async function faultOf(response: Response): Promise<Fault> {
  const body = (await response.json().catch(() => undefined)) as Fault | undefined;
  const message = `The server answered with status ${response.status}.`;
  return typeof body?.message === 'string' ? body : { code: 'HTTP', message };
}

export async function request(url: string, options: Options = {}): Promise<Response> {
  const { method, body, accept = 'application/json', token = saved('key'), signal } = options;
  const headers = {
    Accept: accept,
    ...(token && { Authorization: `Bearer ${token}` }),
    ...(body && { 'Content-Type': 'application/json' }),
  };
  const response = await fetch(url, { method, headers, body: JSON.stringify(body), signal });
  if (!response.ok) throw new RequestError(await faultOf(response), response.status);
  return response;
}

export async function ask<Answer>(url: string, options?: Options): Promise<Answer> {
  return (await (await request(url, options)).json()) as Answer;
}
