/** One level of a nested transaction, apart from its handle, so that a lost handle can be noticed. */
import { MetamineError } from '../model/errors.js';
import type { UnitOfWork } from './unit-of-work.js';

/** Where a transaction began. */
export interface TransactionOrigin {
  /** `file:line:column`, or what the caller gave instead. */
  caller: string;
  pid: number;
}

const unended = new Set<NestingLevel>();

/** Ends the open transactions that `chosen` picks, whose owners can no longer commit them. */
export function abandonLevels(chosen: (level: NestingLevel) => boolean): void {
  for (const level of [...unended].reverse()) if (chosen(level)) level.abandon();
}

const abandonAll = (): void => abandonLevels(() => true);

/** The place in the source from which `callee` was called. */
export function callerOf(callee: (...args: never[]) => unknown): string {
  const trace: { stack?: string } = {};
  Error.captureStackTrace(trace, callee);
  const frame = /^\s*at (?:async )?(?:.*? \((.*)\)|(.*))$/m.exec(trace.stack ?? '');
  return frame?.[1] ?? frame?.[2] ?? 'an unknown place';
}

export class NestingLevel {
  readonly unit: UnitOfWork;
  readonly origin: TransactionOrigin;
  readonly parent: NestingLevel | undefined;
  /** The catalog that it belongs to. */
  readonly owner: object;
  readonly what: string;

  constructor(owner: object, unit: UnitOfWork, caller: string, parent?: NestingLevel) {
    unit.requireOpen();
    this.owner = owner;
    this.unit = unit;
    this.origin = { caller, pid: process.pid };
    this.parent = parent;
    this.what = `the nested transaction begun at ${caller}`;
    if (parent) unit.busy.add(this);
    if (unended.size === 0) process.on('beforeExit', abandonAll);
    unended.add(this);
  }

  get isOpen(): boolean {
    return unended.has(this);
  }

  /** This level, or the nearest around it, that is still open. */
  get innermostOpen(): NestingLevel | undefined {
    if (this.unit.state !== 'open') return undefined;
    return this.isOpen ? this : this.parent?.innermostOpen;
  }

  requireOpen(): void {
    if (this.isOpen) return;
    const message = `the transaction begun at ${this.origin.caller} has already ended`;
    throw new MetamineError('TRANSACTION', message);
  }

  #end(): void {
    this.requireOpen();
    this.unit.busy.delete(this);
    unended.delete(this);
    if (unended.size === 0) process.off('beforeExit', abandonAll);
  }

  async commit(): Promise<void> {
    this.#end();
    if (this.parent) this.unit.requireOpen();
    else await this.unit.commit();
  }

  /** After a commit that failed there is nothing left to do, which is no error. */
  rollBack(): void {
    if (!this.isOpen && this.unit.state === 'rolled back') return;
    this.#end();
    if (this.parent) this.unit.rolledBackAt ??= this.origin.caller;
    else this.unit.rollBack();
  }

  abandon(): void {
    if (!this.isOpen) return;
    this.rollBack();
    process.emitWarning(
      `the transaction begun at ${this.origin.caller} was left without commit() or rollback(), and is rolled back`,
      { type: 'MetamineWarning', code: 'TRANSACTION' },
    );
  }
}
