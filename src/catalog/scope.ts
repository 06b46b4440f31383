import type { AsyncLocalStorage } from 'node:async_hooks';
import type { Config } from '../config/config.js';
import { expandPath, realPathOf } from '../fs/resolve-path.js';
import { MetamineError } from '../model/errors.js';
import { plainName } from '../query/parse/names.js';
import { namesIn, parseQuery } from '../query/parse/parse.js';
import type { Backend, FileState } from './backend.js';
import { CatalogFile } from './file.js';
import type { FileContext } from './file.js';
import { placeOf, requireId } from './names.js';
import type { FileOptions } from './names.js';
import { callerOf, NestingLevel } from './nesting-level.js';
import type { TransactionOrigin } from './nesting-level.js';
import { UnitOfWork } from './unit-of-work.js';

export interface TransactionOptions {
  /** What to report as the place where it began: text, or a wrapper whose own caller is meant. */
  caller?: string | ((...args: never[]) => unknown);
}

/** What a catalog and its transactions share. */
export interface Session {
  backend: Backend;
  config: Config;
  /**
   * The level whose callback is running. `begin` never enters it: `enterWith` also changes the
   * context of the caller, and so of every task that the caller starts next.
   */
  ambient: AsyncLocalStorage<NestingLevel>;
  closed?: boolean;
}

const lostHandles = new FinalizationRegistry<NestingLevel>((level) => level.abandon());

/** The calls that a catalog and a transaction have in common. */
export abstract class CatalogScope {
  readonly #session: Session;
  readonly #level: NestingLevel | undefined;
  readonly #context: FileContext;

  /** @internal */
  constructor(session: Session, level?: NestingLevel) {
    this.#session = session;
    this.#level = level;
    this.#context = {
      config: session.config,
      reading: () => this.#open()?.unit ?? new UnitOfWork(session.backend),
      writing: (work) => this.#write(work),
    };
  }

  #open(): NestingLevel | undefined {
    if (this.#session.closed) throw new MetamineError('USAGE', 'the catalog is closed');
    return this.#level?.innermostOpen ?? this.#session.ambient.getStore()?.innermostOpen;
  }

  /** Work that outlives the rollback of its transaction must not be written on its own. */
  #joined(): NestingLevel | undefined {
    const open = this.#open();
    const { unit } = this.#level ?? this.#session.ambient.getStore() ?? {};
    if (!open && unit?.state === 'rolled back') unit.requireOpen();
    return open;
  }

  async #write(work: (unit: UnitOfWork) => Promise<void>): Promise<void> {
    const joined = this.#joined()?.unit;
    const unit = joined ?? new UnitOfWork(this.#session.backend);
    const task = { what: 'a save() or delete()' };
    unit.busy.add(task);
    await work(unit).finally(() => unit.busy.delete(task));
    if (!joined) await unit.commit();
  }

  /** Opens a file by its path. Nothing is written, and no id is made, before `save`. */
  async file(path: string, options: FileOptions = {}): Promise<CatalogFile> {
    const place = placeOf(path, options, this.#session.config);
    return new CatalogFile(this.#context, place, await this.#context.reading().at(place));
  }

  async #stateOf(id: number, host: string | undefined): Promise<FileState | undefined> {
    const unit = this.#context.reading();
    const state = await unit.byId(requireId(id), host ?? this.#session.config.host);
    return host === undefined || host === state?.host ? state : undefined;
  }

  /** Opens a saved or indexed file. On PostgreSQL, the id of another machine's record needs its `host`. */
  async fileById(id: number, { host }: Pick<FileOptions, 'host'> = {}): Promise<CatalogFile> {
    const state = await this.#stateOf(id, host);
    if (state) return new CatalogFile(this.#context, state, state);
    throw new MetamineError('NOT_FOUND', `no file has the id ${id}${host ? ` on ${host}` : ''}`);
  }

  /** Whether a file at this path is saved or indexed. The disk is not asked. */
  async hasPath(path: string, options?: FileOptions): Promise<boolean> {
    return (await this.file(path, options)).id !== undefined;
  }

  async hasId(id: number, { host }: Pick<FileOptions, 'host'> = {}): Promise<boolean> {
    return (await this.#stateOf(id, host)) !== undefined;
  }

  /** The files that match a query, also those that are saved and not indexed. It sees only what is committed. */
  async *find(query = ''): AsyncGenerator<CatalogFile> {
    const { backend, config } = this.#session;
    const names = namesIn(query).flatMap((name) => [name, plainName(name)]);
    const pathsOf = (typed: string): string[] => [expandPath(typed), realPathOf(expandPath(typed))];
    const places = backend.find(names, (used) =>
      parseQuery(query, { fields: { ...used, ...config.fields }, now: Date.now(), pathsOf }),
    );
    for await (const { host, path } of places) {
      const state = await this.#context.reading().at({ host, path });
      if (state) yield new CatalogFile(this.#context, state, state);
    }
  }

  /** Where the innermost open transaction began; undefined outside one. */
  inTransaction(): TransactionOrigin | undefined {
    return this.#open()?.origin;
  }

  #begin(caller: NonNullable<TransactionOptions['caller']>): Transaction {
    const session = this.#session;
    const parent = this.#joined();
    const place = typeof caller === 'string' ? caller : callerOf(caller);
    const level = new NestingLevel(
      session,
      parent?.unit ?? new UnitOfWork(session.backend),
      place,
      parent,
    );
    return new Transaction(session, level);
  }

  /** Begins a transaction, nested if one is open. The files opened through the result belong to it. */
  begin(options: TransactionOptions = {}): Transaction {
    // eslint-disable-next-line @typescript-eslint/unbound-method -- it only marks a stack frame
    return this.#begin(options.caller ?? this.begin);
  }

  /** Commits when `work` returns and rolls back if it throws. All that `work` does belongs to the transaction. */
  async transaction<Result>(
    work: (transaction: Transaction) => Result | Promise<Result>,
    options: TransactionOptions = {},
  ): Promise<Result> {
    // eslint-disable-next-line @typescript-eslint/unbound-method -- it only marks a stack frame
    const transaction = this.#begin(options.caller ?? this.transaction);
    const level = transaction.#level;
    try {
      const result = await transaction.run(() => work(transaction));
      if (level?.isOpen) await transaction.commit();
      return result;
    } finally {
      if (level?.isOpen) level.rollBack();
    }
  }
}

/** One level of a transaction. With `await using` it is a guard: left uncommitted, it rolls back and warns. */
export class Transaction extends CatalogScope {
  readonly #session: Session;
  readonly #level: NestingLevel;

  /** @internal */
  constructor(session: Session, level: NestingLevel) {
    super(session, level);
    this.#session = session;
    this.#level = level;
    lostHandles.register(this, level);
  }

  /** Makes all that `work` does with the catalog and its files part of this transaction. */
  run<Result>(work: () => Result): Result {
    this.#level.requireOpen();
    return this.#session.ambient.run(this.#level, work);
  }

  /** Only the outermost commit writes. It fails, and writes nothing, if a nested level rolled back. */
  commit(): Promise<void> {
    return this.#level.commit();
  }

  rollback(): void {
    this.#level.rollBack();
  }

  [Symbol.dispose](): void {
    this.#level.abandon();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return Promise.resolve(this.#level.abandon());
  }
}
