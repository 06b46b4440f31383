import type { FileRecord } from '../model/record.js';
import { Inspector, unlessNoIndex } from '../workspace/inspector.js';
import type { ShowOptions } from '../workspace/inspector.js';
import { readIndex } from '../workspace/reader.js';

/** Gives a freshly mined record the id that its file has in the index. */
export async function withId(record: FileRecord, options: ShowOptions): Promise<FileRecord> {
  const id = await readIndex(options, (db) => db.tree.file(record.path)?.id).catch(unlessNoIndex);
  return { ...record, id: id ?? 0 };
}

/** Mines a file now. It needs no index, and changes none. */
export async function show(file: string, options: ShowOptions = {}): Promise<FileRecord> {
  const inspector = await Inspector.open(options);
  try {
    return await withId((await inspector.inspect(file)).record, options);
  } finally {
    await inspector.close();
  }
}
