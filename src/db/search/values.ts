import { compareCounts } from '../../query/evaluate/order.js';
import { calendarValueOf } from '../../query/evaluate/periods.js';
import { valuesOf } from '../../query/evaluate/subjects.js';
import type { Scalar } from '../../query/evaluate/subjects.js';
import type { ValueCount } from '../../query/source.js';
import type { Subject } from '../../query/tree.js';
import { idsOf, postingAt, postingsIn } from '../terms/postings.js';
import { END, numberFromCode } from '../terms/term-parts.js';
import { Term } from '../terms/terms.js';
import type { Candidates } from './candidates.js';
import { RECORD_COST } from './steps.js';
import { indexLabelOf, isKey, numberPrefixes, periodPrefix, valuePrefix } from './subjects.js';

function writtenValue(rest: string): string {
  const end = rest.indexOf(END);
  return rest.slice(end + 1) || rest.slice(0, end);
}

/** The prefixes of the terms that spell out a subject's values, and how to read each. */
export function listingsOf(subject: Subject): [string, (rest: string) => Scalar | undefined][] {
  if (subject.kind === 'field' && subject.unit) {
    const { unit } = subject;
    return [[periodPrefix(subject) ?? '', (rest) => calendarValueOf(writtenValue(rest), unit)]];
  }
  if (isKey(subject, 'mtime', 'indexed')) return [];
  const [texts, [numbers]] = [
    valuePrefix(subject) ?? periodPrefix(subject),
    numberPrefixes(subject),
  ];
  const listings: ReturnType<typeof listingsOf> = texts ? [[texts, writtenValue]] : [];
  return numbers ? [...listings, [numbers, numberFromCode]] : listings;
}

/** Counts from the terms where they are fewer than the records, and reads what they do not list. */
export function countValues(candidates: Candidates, subject: Subject): ValueCount[] {
  const { db, ids, total } = candidates;
  const counts = new Map<Scalar, number>();
  const add = (value: Scalar, count: number): void =>
    void counts.set(value, (counts.get(value) ?? 0) + count);
  const read = (id: number): void => {
    const record = ids.delete(id) && candidates.read(id);
    for (const value of record ? valuesOf(record, subject) : []) add(value, 1);
  };
  const listings = ids.size * RECORD_COST > total ? listingsOf(subject) : [];
  if (listings.length === 0) for (const id of ids) read(id);
  for (const block of listings.length > 0 ? candidates.settle().blocks : []) {
    const unlisted = postingAt(
      db.tables.postings,
      block,
      `${Term.unlisted}${indexLabelOf(subject)}`,
    );
    if (unlisted) idsOf(block, unlisted).forEach(read);
    for (const [prefix, valueOf] of listings) {
      for (const [rest, posting] of postingsIn(db.tables.postings, block, { prefix })) {
        const { length } = idsOf(block, posting).filter((id) => ids.has(id));
        const value = length > 0 ? valueOf(rest) : undefined;
        if (value !== undefined) add(value, length);
      }
    }
  }
  return Array.from(counts, ([value, count]) => ({ value, count })).sort(compareCounts);
}
