/**
 * A program that reads every page of an LMDB file. It prints `reading` once it has all that it needs,
 * and then `sound`, `damaged`, or why it could not go on. Damage may also crash it.
 */
import { writeSync } from 'node:fs';
import { createRequire } from 'node:module';
import { constants } from 'node:os';
import { codeOf, messageOf } from '../../model/errors.js';
import { mapSizeOf } from './map-size.js';
import { isWritable, openFile, openTable, requireLockFile } from './open-file.js';

const { ABORT } = createRequire(import.meta.url)('lmdb') as { ABORT: unknown };
const [file = '', access] = process.argv.slice(2);
const writes = access === 'write' && isWritable(file);

const say = (line: string): void => void writeSync(1, `${line}\n`);

function holds(): boolean {
  const root = openFile(file, !writes);
  const names = [...root.getKeys()].map(String);
  if (!names.includes('meta')) return false;

  for (const name of names) {
    const table = openTable(root, name);
    let count = 0;
    for (const { value } of table.getRange()) {
      if (name === 'records' || name === 'meta')
        for (const line of value.toString().split('\n')) JSON.parse(line);
      count++;
    }
    if (count !== (table.getStats() as { entryCount: number }).entryCount) return false;
  }
  if (!writes) return true;

  // Only a write reads the list of free pages, so one is begun and taken back.
  const [meta, key] = [openTable(root, 'meta'), Buffer.from('check')];
  let isWritten = false;
  root.transactionSync(() => {
    meta.putSync(key, Buffer.alloc(2 ** 20));
    // lmdb reports a failed put only at the commit.
    isWritten = meta.doesExist(key);
    return ABORT;
  });
  return isWritten;
}

const { EINVAL } = constants.errno;
const MDB_READERS_FULL = -30790;

/** lmdb's codes are numbers: those above 0 are the system's, and those below are LMDB's findings. */
function isObstacle(error: unknown): boolean {
  const { code } = error as { code?: unknown };
  if (typeof code === 'number') return (code > 0 && code !== EINVAL) || code === MDB_READERS_FULL;
  return codeOf(error) === 'LIMIT' || codeOf(error) === 'IO' || /allocat/i.test(messageOf(error));
}

let hasBegun = false;
try {
  mapSizeOf(file);
  requireLockFile(file, !writes);
  say('reading');
  hasBegun = true;
  say(holds() ? 'sound' : 'damaged');
} catch (error) {
  say(hasBegun && !isObstacle(error) ? 'damaged' : messageOf(error));
}
