/** What went wrong, as a value that programs can rely on. */
export type ErrorCode =
  | 'USAGE'
  | 'CONFIG'
  | 'QUERY'
  | 'NOT_FOUND'
  | 'EXISTS'
  | 'BAD_INPUT'
  | 'LIMIT'
  | 'READ_ONLY'
  | 'CONFLICT'
  | 'IO'
  | 'NO_INDEX'
  | 'INDEX_DAMAGED'
  | 'INDEX_BUSY'
  | 'VAULT_DAMAGED'
  | 'FORMAT_VERSION'
  | 'NO_DAEMON'
  | 'STORE'
  | 'TRANSACTION'
  | 'INTERRUPTED';

/** The error that metamine throws. Its message names the cause and, where one exists, the remedy. */
export class MetamineError extends Error {
  override readonly name = 'MetamineError';
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.code = code;
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message || error.name : String(error);
}

/** The `code` of a system error (`ENOENT`) or of a MetamineError. */
export function codeOf(error: unknown): string | undefined {
  const code = (error as { code?: unknown } | null | undefined)?.code;
  return typeof code === 'string' ? code : undefined;
}

/** Whether the system refused a call. Any other error is a fault of the program or of its input. */
export function isSystemError(error: unknown): error is NodeJS.ErrnoException {
  return error instanceof Error && 'syscall' in error;
}

/** Whether a system error says that nothing is at the path. */
export function isMissing(error: unknown): boolean {
  const code = codeOf(error);
  return code === 'ENOENT' || code === 'ENOTDIR';
}

/** A system error's cause without its call and path: `permission denied (EACCES)`. */
export function reasonOf(error: unknown): string {
  const message = messageOf(error);
  const match = /^(E[A-Z0-9]+): ([^,]+)/.exec(message);
  return match ? `${match[2]} (${match[1]})` : message;
}
