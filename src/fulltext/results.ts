/** Turns what the workers find into writes to the cache, so that each content is read once. */
import type { TextFile } from './cache/reader.js';
import type { StoredSection } from './cache/stored-section.js';
import type { Wanted } from './changes.js';
import type { Read, TextEvent, Unread } from './extract/job.js';
import { awaitsOcr, bestKeyOf, keyOf, keyStartOf, unsharedKeyStart } from './keys.js';
import type { TextConfig } from './scope.js';
import type { Result, Write } from './writing/messages.js';
import type { OpenCache } from './writing/open-cache.js';

/** A file on its way to a result. */
export interface Item extends Wanted {
  /** Its entry in the cache. */
  entry: TextFile;
  /** Of its content, once that is known. A file that keeps growing has none. */
  hash?: string;
}

export interface Receiver {
  receive: (events: TextEvent<StoredSection>[], bytes: number, done: () => void) => void;
  /** Drops the text that was under way. */
  abandon: () => void;
}

/** A content that is being read, or whose text is not committed yet. */
type Reading = { copies: Item[] } | { key: string; problems: string[] };

const startOf = ({ hash, readerStamp }: Item): string | undefined =>
  hash === undefined ? undefined : keyStartOf(hash, readerStamp);

/** Each method that takes `toRead` adds the copies of its file that must be read themselves after all. */
export class Results {
  readonly #cache: OpenCache;
  readonly #config: TextConfig;
  readonly #onResult: (item: Item, problems: readonly string[]) => void;
  /** By the start of the key. */
  readonly #readings = new Map<string, Reading>();
  #writes: Write[] = [];
  /** The starts of the keys that `#writes` finish. */
  #finished: string[] = [];

  constructor(
    cache: OpenCache,
    config: TextConfig,
    onResult: (item: Item, problems: readonly string[]) => void,
  ) {
    this.#cache = cache;
    this.#config = config;
    this.#onResult = onResult;
  }

  room(): Promise<void> {
    return this.#cache.room();
  }

  commit(): Promise<void> {
    return this.#cache.commit();
  }

  async #send(bytes?: number): Promise<void> {
    const finished = this.#finished.splice(0);
    await this.#cache.write(this.#writes.splice(0), bytes);
    for (const start of finished) this.#readings.delete(start);
  }

  #add(item: Item, state: Result['state'], text: Result['text'], problems: string[]): void {
    const { id, path, stamp } = item;
    const waits = state === 'done' && 'key' in text && awaitsOcr(text.key, item.ocr);
    this.#writes.push({ kind: 'result', id, path, stamp, state: waits ? 'ocr' : state, text });
    this.#onResult(item, problems);
  }

  /** Gives the items whose content nobody has read or is reading. The caller must read them. */
  withoutKnown(items: readonly Item[]): Item[] {
    const unknown = this.#cache.read((cache) =>
      items.filter((item) => {
        const start = startOf(item);
        if (start === undefined) return true;
        const key = bestKeyOf(cache?.keysFrom(start) ?? [], this.#config, item.ocr);
        const stored = key === undefined ? undefined : cache?.textWithKey(key);
        const known = key && stored ? { key, ...stored } : this.#readings.get(start);
        if (!known) this.#readings.set(start, { copies: [] });
        else if ('copies' in known) known.copies.push(item);
        else this.#add(item, 'done', { key: known.key }, known.problems);
        return !known;
      }),
    );
    void this.#send();
    return unknown;
  }

  /** Hands the reading of an item's content on to its first copy. */
  #passOn(item: Item, toRead: Item[]): void {
    const start = startOf(item) ?? '';
    const reading = this.#readings.get(start);
    const next = reading && 'copies' in reading ? reading.copies.shift() : undefined;
    if (next) toRead.push(next);
    else this.#readings.delete(start);
  }

  #finish(
    item: Item,
    draft: number,
    read: Pick<Read, 'problems'> & Partial<Read>,
    toRead: Item[],
  ): void {
    const { problems, mayPass, isSteady = true } = read;
    const start = isSteady && !mayPass ? startOf(item) : undefined;
    const key = keyOf(start ?? unsharedKeyStart(), read, this.#config);
    this.#writes.push({ kind: 'finish', draft, key, problems });
    this.#add(item, mayPass ? 'retry' : 'done', { key }, problems);
    if (start === undefined) return this.#passOn(item, toRead);
    const reading = this.#readings.get(start);
    for (const copy of reading && 'copies' in reading ? reading.copies : [])
      this.#add(copy, 'done', { key }, problems);
    this.#readings.set(start, { key, problems });
    this.#finished.push(start);
  }

  noText(item: Item): void {
    this.#add(item, 'done', { problems: [] }, []);
  }

  /** For a file that cost its worker. It is left alone until it, its reader or a limit changes. */
  fail(item: Item, fault: string, toRead: Item[]): void {
    this.#finish(item, this.#cache.newDraft(), { problems: [`its reader ${fault}`] }, toRead);
    void this.#send();
  }

  #putOff(item: Item, { reason, isRefused }: Unread, toRead: Item[]): void {
    const { state, problems } = item.entry;
    this.#passOn(item, toRead);
    // A file that stays unreadable must not cost each scan a write.
    if (state === 'retry' && problems[0] === reason) return this.#onResult(item, problems);
    this.#add(item, 'retry', { problems: [reason], keepsOld: !isRefused }, [reason]);
  }

  /** For a file that could not be read, and may be another time. */
  putOff(item: Item, unread: Unread, toRead: Item[]): void {
    this.#putOff(item, unread, toRead);
    void this.#send();
  }

  /** Takes a worker's events for these items, and takes each out of the list at its end. */
  receiverFor(toRead: Item[]): Receiver {
    let draft: number | undefined;
    const abandon = (): void => {
      if (draft !== undefined) this.#writes.push({ kind: 'abandon', draft });
      draft = undefined;
    };
    const take = (event: TextEvent<StoredSection>): void => {
      if ('section' in event) {
        draft ??= this.#cache.newDraft();
        return void this.#writes.push({ kind: 'section', draft, section: event.section });
      }
      const item = toRead.shift() as Item;
      if (event.kind === 'read') this.#finish(item, draft ?? this.#cache.newDraft(), event, toRead);
      else {
        abandon();
        this.#putOff(item, event, toRead);
      }
      draft = undefined;
    };
    return {
      receive: (events, bytes, done) => {
        events.forEach(take);
        void this.#send(bytes).then(done, done);
      },
      abandon,
    };
  }
}
