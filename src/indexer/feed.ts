import { mkdirSync, rmSync } from 'node:fs';
import { join, relative } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import type { PluginSpec } from '../config/config.js';
import { importPlugin, requireMethods } from '../config/plugin.js';
import { builtInStore } from '../config/registry/built-ins.js';
import type { Roots } from '../crawl/roots.js';
import type { Cursor } from '../db/reader.js';
import type { IndexWriter } from '../db/writer.js';
import { listNames, statusOf } from '../fs/listing.js';
import { giveToFolderOwner } from '../fs/owner.js';
import { folderOf, isWithin } from '../fs/paths.js';
import { sealOf, TEXT_CURSOR } from '../fulltext/cache/cursor.js';
import { codeOf, messageOf, MetamineError } from '../model/errors.js';
import type { Store, StoreContext } from '../model/store.js';
import type { TextStore } from '../model/text-store.js';
import { scratchOf } from './folder.js';
import { storeKeyOf, storeLabelOf } from './store-identity.js';

const METHODS = ['store', 'remove', 'clear', 'has', 'list', 'finish'];

/** A store may be synchronous, so the feed itself lets other work in this often. */
const YIELD_MS = 5;

export const importStore = (spec: PluginSpec): ReturnType<typeof importPlugin<StoreContext>> =>
  importPlugin('store', spec, () => import(`../../stores/${spec.name}/index.js`));

/** Brings one store up to date with the change log. Its cursor moves only once `finish()` has returned. */
export class Feed {
  readonly key: string;
  readonly label: string;
  readonly #spec: PluginSpec;
  readonly #db: IndexWriter;
  readonly #roots: Roots;
  readonly #context: StoreContext;
  readonly #index: string;
  readonly #sendsText: boolean;
  #store: Store | undefined;
  /** Set once an open store that can keep text has finished its records. */
  #textStore: TextStore | undefined;
  /** The `#textState` at the start of the last `sendText` that ended well. */
  #sentText: string | undefined;

  constructor(
    spec: PluginSpec,
    db: IndexWriter,
    roots: Roots,
    { index, hasText }: { index: string; hasText: boolean },
  ) {
    this.key = storeKeyOf(spec, db.host);
    this.label = storeLabelOf(spec);
    this.#spec = spec;
    this.#db = db;
    this.#roots = roots;
    this.#context = { host: db.host, scratch: join(scratchOf(index), this.key) };
    this.#index = index;
    this.#sendsText = hasText && spec.options.text === true;
    // A cursor keeps the log from dropping tombstones that this store has yet to see.
    if (!db.cursor(this.key)) db.saveCursor(this.key, { sequence: 0, swept: [] });
  }

  /** How many changes the store has yet to make durable. */
  get lag(): number {
    return this.#db.lag(this.key);
  }

  async #open(): Promise<Store> {
    mkdirSync(this.#context.scratch, { recursive: true, mode: 0o700 });
    [folderOf(this.#context.scratch), this.#context.scratch].forEach(giveToFolderOwner);
    const factory = await importStore(this.#spec);
    const store = await factory(this.#spec.options, this.#context);
    requireMethods('store', this.#spec, store, METHODS);
    return store as Store;
  }

  /**
   * Removes what the store holds in these roots and the index does not, as after a rebuild.
   * Its items elsewhere, or on a drive that is away, are not ours to judge.
   */
  async #sweep(store: Store, roots: readonly string[]): Promise<void> {
    const stale: string[] = [];
    for await (const path of await store.list()) {
      if (roots.some((root) => isWithin(path, root)) && !this.#db.tree.file(path)) stale.push(path);
    }
    for (const path of stale) if (!(await this.#roots.offlineAbove(path))) await store.remove(path);
  }

  async #follow(store: Store, scanned: readonly string[], signal?: AbortSignal): Promise<void> {
    const saved: Omit<Cursor, 'seen'> = this.#db.cursor(this.key) ?? { sequence: 0, swept: [] };
    const isIntact = saved.fingerprint === (await store.fingerprint?.());
    const { sequence, swept } = isIntact ? saved : { sequence: 0, swept: [] as string[] };
    const unswept = scanned.filter((root) => !swept.includes(root));
    if (unswept.length > 0) await this.#sweep(store, unswept);
    const head = this.#db.head;
    let lastYield = performance.now();
    for (const change of this.#db.changes(sequence, head)) {
      await (typeof change === 'string' ? store.remove(change) : store.store(change));
      if (performance.now() - lastYield < YIELD_MS) continue;
      await setImmediate();
      signal?.throwIfAborted();
      lastYield = performance.now();
    }
    await store.finish();
    this.#giveOutputToOwner();
    const fingerprint = await store.fingerprint?.();
    this.#db.saveCursor(this.key, { sequence: head, fingerprint, swept: [...scanned] });
    if (builtInStore(this.#spec)) this.#textStore = (store as { textStore?: TextStore }).textStore;
  }

  /** The system unit's stores lie in its index folder, as it can write nowhere else. */
  #giveOutputToOwner(): void {
    const { file, folder } = this.#spec.options;
    const index = this.#index;
    const output = [file, folder].find((path) => typeof path === 'string');
    if (process.geteuid?.() !== 0 || !output || !isWithin(output, index)) return;
    let path = index;
    for (const name of relative(index, output).split('/'))
      giveToFolderOwner((path = join(path, name)));
    if (statusOf(output)?.isDirectory())
      for (const name of listNames(output)) giveToFolderOwner(join(output, name));
  }

  /** `scanned` lists the roots of which the index has seen every file. Calls must not overlap. */
  async catchUp(scanned: readonly string[], signal?: AbortSignal): Promise<void> {
    try {
      await this.#follow((this.#store ??= await this.#open()), scanned, signal);
    } catch (error) {
      // Nobody knows what state a failed store is in, so the next try starts with a new one.
      await this.close().catch(() => undefined);
      signal?.throwIfAborted();
      const code = codeOf(error) === 'CONFIG' ? 'CONFIG' : 'STORE';
      throw new MetamineError(code, `store ${this.label}: ${messageOf(error)}`, { cause: error });
    }
  }

  /** Changes with anything that the store's text depends on. */
  get #textState(): string {
    if (!this.#sendsText) return 'off';
    const [own, text] = [this.#db.cursor(this.key), this.#db.cursor(TEXT_CURSOR)];
    const marks = [own?.sequence, own?.fingerprint, text?.sequence, text?.fingerprint];
    return [...marks, sealOf(this.#index)].join();
  }

  get isTextDue(): boolean {
    return this.#textStore !== undefined && this.#sentText !== this.#textState;
  }

  /**
   * Makes the store's text equal to the text cache, or removes it where none is wanted. It does nothing
   * until `catchUp` has ended well. It may overlap that, but not itself.
   */
  async sendText(signal?: AbortSignal): Promise<void> {
    const store = this.#textStore;
    if (!store) return;
    const [state, index, db] = [this.#textState, this.#index, this.#db];
    try {
      if (this.#sendsText) {
        const { TextSender } = await import('../fulltext/send.js');
        await new TextSender({ index, db, store, signal, hasRecords: () => this.lag === 0 }).run();
      } else await store.clear();
      this.#sentText = state;
    } catch (error) {
      this.#sentText = undefined;
      signal?.throwIfAborted();
      const message = `store ${this.label}: its text is behind: ${messageOf(error)}`;
      throw new MetamineError('STORE', message, { cause: error });
    }
  }

  async close(): Promise<void> {
    const store = this.#store;
    this.#store = this.#textStore = undefined;
    await store?.close?.();
    rmSync(this.#context.scratch, { recursive: true, force: true });
  }
}
