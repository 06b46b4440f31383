/** Where the journal lies in an index folder, and how much of it is kept. */
import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { statusOf } from '../fs/listing.js';
import { EDIT_JOURNAL_NAME } from '../indexer/folder.js';
import { isMissing } from '../model/errors.js';

export const JOURNAL_LIMITS = { edits: 1000, bytes: 2 ** 30 };

/** Adding up the sizes takes longer than a small edit does, so only a larger one does it. */
const SMALL_EDIT_BYTES = 2 ** 16;

export const journalFolderOf = (index: string): string => join(index, EDIT_JOURNAL_NAME);

export function filesOfEdit(index: string, number: number): { steps: string; bytes: string } {
  const stem = join(journalFolderOf(index), String(number));
  return { steps: `${stem}.ndjson`, bytes: `${stem}.bytes` };
}

/** Newest first. */
export function editNumbers(index: string): number[] {
  try {
    return readdirSync(journalFolderOf(index))
      .filter((name) => /^[1-9]\d*\.ndjson$/.test(name))
      .map((name) => parseInt(name))
      .sort((a, b) => b - a);
  } catch (error) {
    if (isMissing(error)) return [];
    throw error;
  }
}

/** Drops the oldest edits that are over a limit. The first of `numbers`, the newest, always stays. */
export function dropOldEdits(index: string, numbers: number[], limits = JOURNAL_LIMITS): void {
  const sizeOf = (number: number): number => {
    const { steps, bytes } = filesOfEdit(index, number);
    return (statusOf(steps)?.size ?? 0) + (statusOf(bytes)?.size ?? 0);
  };
  let total = 0;
  const countsBytes = sizeOf(numbers[0] ?? 0) > SMALL_EDIT_BYTES;
  const first = numbers.findIndex((number, at) => {
    if (countsBytes) total += sizeOf(number);
    return at > 0 && (at >= limits.edits || total > limits.bytes);
  });
  for (const number of first < 0 ? [] : numbers.slice(first).reverse()) {
    const { steps, bytes } = filesOfEdit(index, number);
    for (const file of [bytes, steps]) rmSync(file, { force: true });
  }
}
