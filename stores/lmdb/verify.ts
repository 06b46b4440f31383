/** A program that reads every page of an LMDB file, and ends with 0 only if all of it holds. */
import { openFile, openTable } from './lmdb-file.js';

const root = openFile(process.argv[2] ?? '', true);
const names = [...root.getKeys()].map(String);
if (!names.includes('meta')) process.exit(1);

for (const name of names) {
  const table = openTable(root, name);
  let count = 0;
  for (const { value } of table.getRange()) {
    if (name === 'records') for (const line of value.toString().split('\n')) JSON.parse(line);
    count++;
  }
  if (count !== (table.getStats() as { entryCount: number }).entryCount) process.exit(1);
}
