/** Notes the changes of the index in the text cache. It reads no file: those to read become pending. */
import { setImmediate } from 'node:timers/promises';
import type { IndexReader } from '../db/reader.js';
import type { TextFile, TextReader } from './cache/reader.js';
import { noteFor } from './changes.js';
import type { TextScope } from './scope.js';
import type { Note } from './writing/messages.js';
import type { OpenCache } from './writing/open-cache.js';

const PAGE = 2000;

function* pagesOf<Item>(items: Iterable<Item>): Generator<Item[]> {
  let page: Item[] = [];
  for (const item of items) {
    if (page.push(item) < PAGE) continue;
    yield page;
    page = [];
  }
  if (page.length > 0) yield page;
}

export interface Following {
  db: IndexReader;
  cache: OpenCache;
  scope: TextScope;
  signal: AbortSignal;
  /** Told of the files that become pending. */
  onPending: (files: TextFile[]) => void;
}

/** Under other settings than the last time, every record is looked at again. */
export async function followLog({ db, cache, scope, signal, onPending }: Following): Promise<void> {
  const { digest, pluginStamp } = scope;
  const isAnew = cache.cursor.scope !== digest;
  if (isAnew) cache.save({ sequence: 0, scope: undefined });
  const [after, head] = [cache.cursor.sequence, db.head];
  const hadEntries = cache.read((reader) => reader !== undefined);
  let hasWritten = false;
  const write = async (found: (Note | undefined)[]): Promise<void> => {
    const notes = found.filter((note) => note !== undefined);
    hasWritten ||= notes.length > 0;
    void cache.write(notes);
    await cache.room();
    await setImmediate();
    signal.throwIfAborted();
  };
  const removalOf = (file: TextFile | undefined): Note | undefined =>
    file && db.tree.file(file.path)?.id !== file.id ? { kind: 'remove', id: file.id } : undefined;

  // Records come before removals, so that a file that has moved takes its entry along.
  for (const ids of pagesOf(db.changedIds(after, head))) {
    const notesBy = (reader?: TextReader): (Note | undefined)[] =>
      ids.map((id) => noteFor({ db, cache: reader, scope }, id));
    const notes = hadEntries ? cache.read(notesBy) : notesBy();
    onPending(
      notes.flatMap((one) => (one?.kind === 'put' && one.file.state === 'pending' ? one.file : [])),
    );
    await write(notes);
  }
  await cache.commit();
  if (hadEntries && !isAnew) {
    for (const paths of pagesOf(db.vacatedPaths(after, head)))
      await write(cache.read((reader) => paths.map((path) => removalOf(reader?.fileAt(path)))));
  } else if (hadEntries) {
    for (let last: number | undefined = 0; last !== undefined;) {
      const from: number = last;
      const files = cache.read((reader) => reader?.files(from, PAGE) ?? []);
      last = files.at(-1)?.id;
      await write(files.map(removalOf));
    }
  }
  const marks = hasWritten || (isAnew && hadEntries);
  if (marks) void cache.write([{ kind: 'cursor', sequence: head }]);
  await cache.commit();
  cache.save({ sequence: head, scope: digest, pluginStamp, ...(marks && { noted: head }) });
}
