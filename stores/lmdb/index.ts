/** A second LMDB index as a store: a copy that `--index FOLDER` can query. */
import { mkdirSync } from 'node:fs';
import { encodeEntry, storedRecordOf } from '../../src/db/entry.js';
import { termsOf } from '../../src/db/terms/terms.js';
import { IndexWriter } from '../../src/db/writer.js';
import type { Transaction } from '../../src/db/writer.js';
import { MetamineError } from '../../src/model/errors.js';
import { timestampOf } from '../../src/model/record.js';
import type { FileRecord } from '../../src/model/record.js';
import { defineStore } from '../../src/model/store.js';

const BATCH = 2000;

function write(db: IndexWriter, transaction: Transaction, record: FileRecord): void {
  const { id, path, size } = record;
  const stored = {
    ...record,
    mtime: Date.parse(record.mtime),
    indexed: Date.parse(record.indexed),
  };
  const fingerprint = { ino: id, birth: 0, size, mtime: stored.mtime, ctime: 0 };
  const entry = encodeEntry(stored, { minerSet: 0, miners: {} });
  const put = { path, fingerprint, entry, terms: termsOf(stored) };
  const node = db.tree.file(path);
  if (node?.id === id) return transaction.update(node, put);
  transaction.remove(path);
  // After a move or a rebuild, the id may still be another path's.
  const holder = db.entry(id);
  if (holder !== undefined) transaction.remove(storedRecordOf(holder).path);
  transaction.reserveIds(id);
  transaction.insert(id, put);
}

export default defineStore(async ({ folder }, { host }) => {
  if (typeof folder !== 'string') throw new MetamineError('CONFIG', 'an lmdb store needs a folder');
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  let db = await IndexWriter.open(folder);
  db.setHost(host);
  const pending = new Map<string, FileRecord | undefined>();

  function flush(): IndexWriter {
    // `metamine compact` cannot know of this writer. The next try opens the new file.
    if (db.isReplaced) throw new MetamineError('STORE', 'its index file was replaced');
    if (pending.size === 0) return db;
    db.transact((transaction) => {
      for (const [path, record] of pending) {
        if (record) write(db, transaction, record);
        else transaction.remove(path);
      }
    });
    pending.clear();
    return db;
  }

  function change(path: string, record?: FileRecord): void {
    pending.set(path, record);
    if (pending.size >= BATCH) flush();
  }

  const list = (): string[] => Array.from(flush().tree.walk('/'), ([path]) => path);

  return {
    store: (record) => change(record.path, record),
    remove: (path) => change(path),
    clear: () => list().forEach((path) => change(path)),
    has(path) {
      const record = flush().recordAt(path);
      return record && timestampOf(record);
    },
    list,
    async finish() {
      flush().dropRecentlyRemoved();
      db.tidy([]);
      if (!db.isHeldBack) return;
      await db.close();
      try {
        await IndexWriter.compact(folder);
      } finally {
        db = await IndexWriter.open(folder);
      }
    },
    fingerprint: () => String(db.head),
    close: () => db.close(),
  };
});
