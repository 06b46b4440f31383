/** Makes the text in a store equal to the text cache. */
import { setImmediate } from 'node:timers/promises';
import type { IndexReader } from '../db/reader.js';
import type { TextSection } from '../model/document-text.js';
import type { RecordIds, TextStore } from '../model/text-store.js';
import { changedSince, headOf, lengthOf } from './cache/change-log.js';
import { NO_CACHE, textCursorOf } from './cache/cursor.js';
import type { TextFile, TextReader } from './cache/reader.js';
import { WordIndex } from './cache/word-index.js';
import { openCacheOf } from './status.js';

const PAGE = 1000;

export interface Sending {
  index: string;
  db: IndexReader;
  store: TextStore;
  /** Whether the store has every record as the index has it now. */
  hasRecords: () => boolean;
  signal?: AbortSignal;
}

/** The cache has dropped or replaced a text while it was being sent. */
class TextGone extends Error {}

/** A key names a file's content and its reader, so a name outlasts a rename and a rebuilt cache. */
function nameOf(cache: TextReader | undefined, text: number | undefined): string | undefined {
  if (!cache || text === undefined) return undefined;
  const [length, key] = [lengthOf(cache, text), cache.keyOf(text)];
  return length > 0 && key !== undefined ? `${length} ${key}` : undefined;
}

function textNamed(cache: TextReader | undefined, name: string): number | undefined {
  const text = cache?.textWithKey(name.slice(name.indexOf(' ') + 1))?.id;
  return nameOf(cache, text) === name ? text : undefined;
}

export class TextSender {
  readonly #sending: Sending;

  constructor(sending: Sending) {
    this.#sending = sending;
  }

  /** No snapshot is held while the server works, as the cache's log would grow meanwhile. */
  #read<Result>(look: (cache: TextReader | undefined) => Result): Result {
    const { index, db, signal } = this.#sending;
    signal?.throwIfAborted();
    const cache = openCacheOf(index, db);
    try {
      return look(cache);
    } finally {
      cache?.close();
    }
  }

  #readText<Result>(name: string, look: (cache: TextReader, text: number) => Result): Result {
    return this.#read((cache) => {
      const text = textNamed(cache, name);
      if (!cache || text === undefined) throw new TextGone();
      return look(cache, text);
    });
  }

  async *#sectionsOf(name: string): AsyncGenerator<TextSection> {
    const [own, ids] = this.#readText(
      name,
      (cache, text) => [text, cache.sectionIds(text)] as const,
    );
    for (const id of ids) {
      await setImmediate();
      yield this.#readText(name, (cache, text) => {
        if (text !== own) throw new TextGone();
        return cache.sectionAsWritten(id);
      });
    }
  }

  /** Gives the id of the last entry. */
  async #sendPage(
    entriesIn: (cache: TextReader) => TextFile[],
    among: (last: number | undefined) => RecordIds,
  ): Promise<number | undefined> {
    const { store } = this.#sending;
    const entries = this.#read((cache) =>
      (cache ? entriesIn(cache) : []).map(({ id, path, text }) => ({
        id,
        path,
        text: nameOf(cache, text),
      })),
    );
    const files = entries.flatMap(({ text, ...file }) =>
      text === undefined ? [] : { ...file, text },
    );
    const gone = new Set<string>();
    for (const name of await store.lacking([...new Set(files.map(({ text }) => text))])) {
      try {
        await store.addText(name, parseInt(name), this.#sectionsOf(name));
      } catch (error) {
        if (!(error instanceof TextGone)) throw error;
        // Its files have changed in the cache, so the next round comes to them.
        gone.add(name);
      }
    }
    const last = entries.at(-1)?.id;
    await store.setFiles(
      among(last),
      files.filter(({ text }) => !gone.has(text)),
    );
    return last;
  }

  async #sendAll(): Promise<void> {
    for (let last: number | undefined = 0; last !== undefined;) {
      const after: number = last;
      last = await this.#sendPage(
        (cache) => cache.files(after, PAGE),
        (end) => ({ after, last: end ?? Number.MAX_SAFE_INTEGER }),
      );
    }
  }

  async #sendChanged(changed: readonly number[]): Promise<void> {
    for (let at = 0; at < changed.length; at += PAGE) {
      const ids = changed.slice(at, at + PAGE);
      await this.#sendPage(
        (cache) => ids.flatMap((id) => cache.file(id) ?? []),
        () => ids,
      );
    }
  }

  /** A text stays while the cache keeps it for a file that moves, or may be about to read it again. */
  #stillWanted(names: string[]): string[] {
    return this.#read((cache) =>
      cache?.countWaiting('pending') && textCursorOf(this.#sending.db)?.isUntidy
        ? names
        : names.filter((name) => textNamed(cache, name) !== undefined),
    );
  }

  /** Takes up every change of the cache before the call. */
  async run(): Promise<void> {
    const { db, store, hasRecords } = this.#sending;
    const saved = await store.begin();
    const found = this.#read((cache) => {
      const noted = textCursorOf(db);
      const isNoted = noted?.sequence === db.head;
      // A lost cache says nothing of the files, so the store keeps its text until that is made again.
      if (!cache && !(isNoted && noted.seal === NO_CACHE)) return undefined;
      const isRead = !cache?.countWaiting('pending') && !cache?.countWaiting('ocr');
      return {
        changed: cache && saved !== undefined ? changedSince(cache, saved) : undefined,
        cursor: cache && headOf(cache),
        isComplete: (isNoted || cache?.cursor === db.head) && isRead && hasRecords(),
        languages: cache ? new WordIndex(cache).languages() : [],
      };
    });
    if (!found) return;
    const { changed, ...mark } = found;
    if (changed) await this.#sendChanged(changed);
    else {
      await store.save({ ...mark, cursor: undefined, isComplete: false });
      await this.#sendAll();
    }
    await store.save(mark);
    await store.removeUnused((names) => this.#stillWanted(names));
  }
}
