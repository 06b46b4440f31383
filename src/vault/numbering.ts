/** Which documents and revisions exist, and which numbers have been given out. */
import { readJson } from './content.js';
import type { Disk } from './disk.js';
import { Damage } from './failure.js';
import { statsOf, subfolders } from './folders.js';
import { BOOKKEEPING, documentPlace, REVISION_RANGE } from './layout.js';

export const COUNTER = `${BOOKKEEPING}/documents.json`;

const LEVELS = [
  { pattern: /^\d{3}$/, worth: 1 },
  { pattern: /^k\d{3}$/, worth: 1e3 },
  { pattern: /^M\d{3}$/, worth: 1e6 },
];

/** Every document id, in rising order. */
export async function* walkDocuments(
  root: string,
  place = '',
  levels = LEVELS,
  sum = 0,
): AsyncGenerator<number> {
  for (const [at, { pattern, worth }] of levels.entries()) {
    for (const name of await subfolders(`${root}/${place}`, pattern)) {
      const id = sum + worth * Number(name.slice(-3));
      if (at > 0) yield* walkDocuments(root, `${place}${name}/`, levels.slice(0, at), id);
      else if (id > 0 && documentPlace(id) === place + name) yield id;
    }
  }
}

async function readNumbers<Key extends string>(
  path: string,
  ...keys: Key[]
): Promise<Record<Key, number> | undefined> {
  const numbers = await readJson(path);
  const wrong = numbers && keys.find((key) => !Number.isSafeInteger(numbers[key]));
  if (wrong) throw new Damage(path, 'damaged', `"${wrong}" is not a whole number`);
  return numbers as Record<Key, number> | undefined;
}

/** The lowest id from `lowest` on that no document has had. */
export async function nextDocumentId(disk: Disk, lowest = 1): Promise<number> {
  const counter = await readNumbers(await disk.path(COUNTER), 'nextId');
  let id = Math.max(lowest, counter?.nextId ?? 1);
  if (!counter) for await (const used of walkDocuments(disk.root)) id = Math.max(id, used + 1);
  // A counter that was restored from a backup may lag.
  while (await statsOf(await disk.path(documentPlace(id)))) id++;
  return id;
}

/** The revisions that have a folder, in rising order. */
export async function listRevisions(disk: Disk, id: number): Promise<number[]> {
  const folder = await disk.path(`${documentPlace(id)}/`);
  const names = await subfolders(folder, /^(\d{3}|[1-9]\d{3,})$/);
  return names.map(Number).sort((a, b) => a - b);
}

/** The revisions that a document must have. After a crash, `last` may lag behind the folders. */
export async function readRevisionRange(
  disk: Disk,
  id: number,
): Promise<{ first: number; last: number } | undefined> {
  return readNumbers(await disk.path(`${documentPlace(id)}/${REVISION_RANGE}`), 'first', 'last');
}
