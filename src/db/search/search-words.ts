import type { Table } from '../lmdb/open-file.js';
import type { RangeScanner } from '../lmdb/range-scanner.js';
import { either, scratchBits } from '../terms/bits.js';
import { addPosting, keyOf, postingAt, rangeOf } from '../terms/postings.js';
import { Term } from '../terms/terms.js';
import { entriesWith, hasWordLists } from '../terms/word-lists.js';
import type { Answer, Step } from './steps.js';

/** A block's word terms that hold `needle`, each as `word|label`. */
function wordTermsWith(needle: string, scanner: RangeScanner, block: number): string[] {
  const isListed = hasWordLists(block);
  const prefix = isListed ? Term.wordList : Term.word;
  const { start, end } = rangeOf(block, { prefix });
  const skipped = keyOf(block, prefix).length;
  const found: string[] = [];
  for (const { value } of scanner.between(start, end)) {
    const entries = isListed ? entriesWith(value, needle) : [scanner.keyAfter(skipped)];
    for (const entry of entries) if (entry.includes(needle)) found.push(entry);
  }
  return found;
}

export function searchWords(
  { needle, judge }: Extract<Step, { kind: 'search' }>,
  table: Table,
  scanner: RangeScanner,
  block: number,
): Answer {
  const [sure, unsure] = [scratchBits(), scratchBits()];
  for (const entry of wordTermsWith(needle, scanner, block)) {
    const verdict = judge(entry);
    const posting = verdict && postingAt(table, block, Term.word + entry);
    if (posting) addPosting(verdict === true ? sure : unsure, posting);
  }
  return { sure, possible: either(sure, unsure) };
}
