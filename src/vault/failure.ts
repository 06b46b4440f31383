import { isSystemError, MetamineError, reasonOf } from '../model/errors.js';

/** Turns a system error into one that says what could not be done. Other errors pass as they are. */
export function explained(what: string, error: unknown): unknown {
  if (!isSystemError(error)) return error;
  return new MetamineError('IO', `cannot ${what}: ${reasonOf(error)}`, { cause: error });
}

export async function attempt<T>(what: string, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    throw explained(what, error);
  }
}

export function notFound(message: string): never {
  throw new MetamineError('NOT_FOUND', message);
}

/** In a folder that was mistaken for a vault, `100` or `groups/a` is somebody's own. */
export function notOurs(folder: string): never {
  throw new MetamineError(
    'VAULT_DAMAGED',
    `${folder} has no manifest, so it may not be the vault's; look into it, and delete it yourself`,
  );
}

/** Stored data that is not what was written. */
export class Damage extends MetamineError {
  readonly path: string;
  readonly kind: 'damaged' | 'missing';
  readonly reason: string;

  constructor(path: string, kind: Damage['kind'], reason: string) {
    super('VAULT_DAMAGED', `${path} is ${kind}: ${reason}`);
    this.path = path;
    this.kind = kind;
    this.reason = reason;
  }
}
