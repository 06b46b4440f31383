/** Ready steps for the migrations in list.ts. */
import { storedRecordOf } from '../entry.js';
import { idKey } from '../lmdb/keys.js';
import type { Table } from '../lmdb/open-file.js';
import { BLOCK_SIZE } from '../terms/bits.js';
import { PostingChanges } from '../terms/posting-changes.js';
import { termsOf } from '../terms/terms.js';
import type { Step } from './step.js';

const PAGE = 2000;

const sizeOf = (table: Table): number => (table.getStats() as { entryCount: number }).entryCount;

const blockOf = (key: Buffer): number => Math.floor(key.readUInt32BE() / BLOCK_SIZE);

function removeRange(table: Table, range: { start?: Buffer; end?: Buffer }): void {
  for (let keys; (keys = [...table.getKeys({ ...range, limit: PAGE })]).length > 0;) {
    for (const key of keys) table.removeSync(key);
  }
}

/**
 * Replaces the terms of every record by those that `termsOf` gives now, and touches nothing else.
 * A batch is one block of ids, whose postings lie together: the next block reuses the pages it frees.
 */
export const remakeTerms: Step = {
  activity: 'making the search terms again',
  count: (tables) => sizeOf(tables('records')),
  runBatch(tables, start) {
    const changes = new PostingChanges();
    let [rows, block, next] = [0, undefined as number | undefined, undefined as Buffer | undefined];
    for (const { key, value } of tables('records').getRange({ start })) {
      block ??= blockOf(key);
      if (blockOf(key) !== block) {
        next = idKey(key.readUInt32BE());
        break;
      }
      changes.replace(key.readUInt32BE(), '', termsOf(storedRecordOf(value.toString())));
      rows++;
    }
    removeRange(tables('postings'), {
      start: start && idKey(blockOf(start)),
      end: next && idKey(blockOf(next)),
    });
    changes.write(tables('postings'));
    return { rows, next };
  },
};

/** Gives each row of a table, named as in the file, the value that `change` makes of it. */
export function rewriteRows(
  activity: string,
  table: string,
  change: (value: Buffer, key: Buffer) => Buffer,
): Step {
  return {
    activity,
    count: (tables) => sizeOf(tables(table)),
    runBatch(tables, start) {
      const keys = [...tables(table).getKeys({ start, limit: PAGE + 1 })];
      const batch = keys.slice(0, PAGE);
      for (const key of batch) {
        const value = tables(table).getBinary(key);
        if (value) tables(table).putSync(key, change(value, key));
      }
      return { rows: batch.length, next: keys[PAGE] };
    },
  };
}
