/** A program that reads every page of an LMDB file, and ends with 0 only if all of it holds. */
import { createRequire } from 'node:module';
import { isWritable, openFile, openTable } from './open-file.js';

const { ABORT } = createRequire(import.meta.url)('lmdb') as { ABORT: unknown };
const [file = '', access] = process.argv.slice(2);
const writes = access === 'write' && isWritable(file);

const root = openFile(file, !writes);
const names = [...root.getKeys()].map(String);
if (!names.includes('meta')) process.exit(1);

for (const name of names) {
  const table = openTable(root, name);
  let count = 0;
  for (const { value } of table.getRange()) {
    if (name === 'records' || name === 'meta')
      for (const line of value.toString().split('\n')) JSON.parse(line);
    count++;
  }
  if (count !== (table.getStats() as { entryCount: number }).entryCount) process.exit(1);
}

// Only a write reads the list of free pages, so one is begun and taken back.
if (writes) {
  const [meta, key] = [openTable(root, 'meta'), Buffer.from('check')];
  root.transactionSync(() => {
    meta.putSync(key, Buffer.alloc(2 ** 20));
    // lmdb reports a failed put only at the commit.
    if (!meta.doesExist(key)) process.exitCode = 1;
    return ABORT;
  });
}
