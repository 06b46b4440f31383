import { codeOf, MetamineError, reasonOf } from '../../../src/model/errors.js';
import { timestampOf } from '../../../src/model/record.js';
import type { FileRecord } from '../../../src/model/record.js';
import type { Store, StoreContext } from '../../../src/model/store.js';
import type { BlockWriter } from './blocks.js';
import { fromBytes, toBytes } from './layout.js';
import type { Item, Layout } from './layout.js';
import { align, mergeSorted } from './merge.js';
import { pause, turnIsOver } from './pace.js';
import type { Snapshot } from './snapshot.js';
import { Sorter } from './sorter.js';
import { StoreFile } from './store-file.js';

/** A store in one sorted file. It collects changes, and merges them into the file in `finish()`. */
export class BatchStore implements Store {
  readonly #file: StoreFile;
  readonly #changes: Sorter;
  #cleared = false;

  constructor(
    private readonly path: string,
    private readonly layout: Layout,
    { scratch }: StoreContext,
  ) {
    this.#file = new StoreFile(path, layout, scratch);
    this.#changes = new Sorter(scratch);
  }

  store(record: FileRecord): Promise<void> | undefined {
    const text = toBytes(this.layout.write(record));
    return this.#change({ path: toBytes(record.path), timestamp: timestampOf(record), text });
  }

  remove(path: string): Promise<void> | undefined {
    return this.#change({ path: toBytes(path), timestamp: 0, text: '' });
  }

  clear(): Promise<void> {
    this.#cleared = true;
    return this.#changes.clear();
  }

  async has(path: string): Promise<number | undefined> {
    try {
      const key = toBytes(path);
      const item = this.#changes.find(key) ?? (await this.#kept())?.find(key);
      return item?.text ? item.timestamp : undefined;
    } catch (error) {
      this.#fail(error);
    }
  }

  async *list(): AsyncGenerator<string> {
    try {
      for (const item of mergeSorted([(await this.#kept()) ?? [], this.#changes.sorted()])) {
        if (item.text) yield fromBytes(item.path);
        if (turnIsOver()) await pause();
      }
    } catch (error) {
      this.#fail(error);
    }
  }

  async finish(): Promise<void> {
    try {
      if ((await this.#file.isBlank()) || (await this.#differs())) {
        await this.#file.replace((writer, old) => this.#merge(writer, old));
      }
      this.#cleared = false;
      await this.#changes.clear();
    } catch (error) {
      this.#fail(error);
    }
  }

  fingerprint(): Promise<string> {
    return this.#file.fingerprint().catch((error: unknown) => this.#fail(error));
  }

  async close(): Promise<void> {
    await Promise.all([this.#changes.clear(), this.#file.close()]);
  }

  #change(item: Item): Promise<void> | undefined {
    if (!this.#changes.add(item)) return undefined;
    return this.#changes.spill().catch((error: unknown) => this.#fail(error));
  }

  async #kept(): Promise<Snapshot | undefined> {
    return this.#cleared ? undefined : this.#file.read();
  }

  async #differs(): Promise<boolean> {
    if (!this.#cleared && this.#changes.isEmpty) return false;
    const snapshot = await this.#file.read();
    if (snapshot?.frame.outdated) return true;
    for (const { old, change } of align(snapshot, this.#changes.sorted())) {
      if (change ? change.text !== (old?.text ?? '') : this.#cleared) return true;
      if (turnIsOver()) await pause();
    }
    return false;
  }

  async #merge(writer: BlockWriter, snapshot?: Snapshot): Promise<void> {
    const kept = this.#cleared ? undefined : snapshot;
    for (const { block, old, change } of align(kept, this.#changes.sorted())) {
      const item = change ?? old;
      if (block && kept && writer.add(block.first, kept.bytesOf(block))) await writer.flush();
      if (item?.text && writer.add(item.path, item.text)) await writer.flush();
      if (turnIsOver()) await pause();
    }
  }

  #fail(error: unknown): never {
    const remedy =
      codeOf(error) === 'BAD_INPUT' ? '; repair the file, or delete it to have it rebuilt' : '';
    const message = `cannot use ${this.path} as the ${this.layout.name} store: ${reasonOf(error)}`;
    throw new MetamineError('STORE', message + remedy, { cause: error });
  }
}
