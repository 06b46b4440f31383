/** Errors as HTTP answers. */
import { codeOf, messageOf, MetamineError } from '../model/errors.js';
import type { ErrorCode } from '../model/errors.js';
import { QueryFault } from '../query/parse/fault.js';
import type { Fault } from './messages.js';

/** An error that knows its answer. */
export class HttpError extends Error {
  readonly status: number;
  readonly fault: Fault;

  constructor(status: number, code: string, message: string, span?: Fault['span']) {
    super(message);
    this.status = status;
    this.fault = { code, message, span };
  }
}

/** A link, or something else than a regular file, has taken the file's place. */
export class Replaced extends HttpError {
  constructor(path: string) {
    super(404, 'NOT_FOUND', `${path} is no longer a regular file`);
  }
}

const STATUS: Partial<Record<ErrorCode, number>> = {
  USAGE: 400,
  QUERY: 400,
  BAD_INPUT: 400,
  LIMIT: 400,
  READ_ONLY: 403,
  NOT_FOUND: 404,
  EXISTS: 409,
  CONFLICT: 409,
  NO_INDEX: 503,
  INDEX_BUSY: 503,
  NO_DAEMON: 503,
  INTERRUPTED: 503,
  STORE: 503,
};

export function httpErrorOf(error: unknown): HttpError {
  if (error instanceof HttpError) return error;
  if (error instanceof QueryFault)
    return new HttpError(400, error.code, error.reason, [error.span.start, error.span.end]);
  if (error instanceof MetamineError)
    return new HttpError(STATUS[error.code] ?? 500, error.code, error.message);
  return new HttpError(500, 'IO', messageOf(error));
}

export const interrupted = (why: string): HttpError => new HttpError(503, 'INTERRUPTED', why);

/** The server answers before the first scan has made the index. */
export function ifNoIndex(error: unknown): undefined {
  if (codeOf(error) !== 'NO_INDEX') throw error;
}
