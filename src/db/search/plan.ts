/** Turns a query into look-ups of terms. */
import { FIRST_FIELDS, typeOf } from '../../model/fields.js';
import { matchesDate, matchesText } from '../../query/evaluate/matches.js';
import { calendarValueOf, isSpan } from '../../query/evaluate/periods.js';
import { boundsAround } from '../../query/evaluate/places.js';
import type { Query, Subject } from '../../query/tree.js';
import type { Database } from '../tables/database.js';
import {
  END,
  FOLDER_LENGTH,
  isStorable,
  labelOf,
  numberCode,
  secondOf,
} from '../terms/term-parts.js';
import { FIELD_NAME_LENGTH, folderTerm, Term } from '../terms/terms.js';
import { ALL, hint, NOTHING, UNKNOWN } from './steps.js';
import type { Step } from './steps.js';
import { indexLabelOf, numberPrefixes, periodPrefix, spanPrefix, valuePrefix } from './subjects.js';
import { planText } from './text.js';

type Field = Extract<Subject, { kind: 'field' }>;
type Node<Kind> = Extract<Query, { kind: Kind }>;

/** Of any date but a decade or a span. */
const LONGEST_PERIOD = 366 * 86_400_000;

/** Of a date with a time of day. */
const LONGEST_MOMENT = 60_000;

/** Judges the year or month of each date. */
function planDates(subject: Field, judge: (value: string) => boolean): Step {
  const { unit = 'year' } = subject;
  const dates: Step = {
    kind: 'scan',
    range: { prefix: periodPrefix(subject) ?? '' },
    judge(rest) {
      const value = calendarValueOf(rest.slice(rest.indexOf(END) + 1), unit);
      return value !== undefined && judge(value);
    },
  };
  const others = hint({ kind: 'term', term: Term.unlisted + labelOf(subject.name) });
  return { kind: 'or', parts: [dates, others] };
}

function planHas(subject: Subject): Step {
  if (subject.kind === 'raw') return { kind: 'term', term: Term.rawKey + labelOf(subject.name) };
  if (subject.kind === 'field') {
    if (subject.unit) return planDates(subject, () => true);
    if (isStorable(subject.name, FIELD_NAME_LENGTH)) {
      return { kind: 'term', term: Term.field + subject.name };
    }
    return hint({ kind: 'term', term: Term.oddField });
  }
  if (subject.kind === 'key' && subject.name === 'errors')
    return { kind: 'term', term: Term.errors };
  const prefix = subject.kind === 'key' && subject.name === 'ext' && valuePrefix(subject);
  return prefix ? { kind: 'scan', range: { prefix } } : ALL;
}

function planNumber({ subject, min, max }: Node<'number'>): Step {
  if (min > max) return NOTHING;
  const key = subject.kind === 'key' && subject.name;
  if (key === 'id') return { kind: 'ids', min, max };
  const isTime = key === 'mtime' || key === 'indexed';
  const first = numberCode(isTime ? secondOf(min) : min);
  const last = numberCode(isTime ? secondOf(max) : max);
  const cutsSecond = (code: string): boolean =>
    (code === first && min % 1000 !== 0) || (code === last && (max + 1) % 1000 !== 0);
  const judge = isTime ? (code: string) => (cutsSecond(code) ? 'maybe' : true) : undefined;
  const parts = numberPrefixes(subject).map((prefix): Step => ({
    kind: 'scan',
    range: { prefix, first, last },
    judge,
  }));
  return parts.length > 0 ? { kind: 'or', parts } : hint(planHas(subject));
}

function planPeriod(query: Node<'period'>): Step {
  const { subject, from, to } = query;
  const prefix = periodPrefix(subject);
  if (!prefix) return hint(planHas(subject));
  const safe = numberCode(to - LONGEST_PERIOD);
  const safeWithTime = numberCode(to - LONGEST_MOMENT);
  const judge = (rest: string): boolean => {
    const date = rest.slice(rest.indexOf(END) + 1);
    const endsInTime = date.includes(':') ? rest < safeWithTime : rest < safe && !isSpan(date);
    return endsInTime || matchesDate(query, date);
  };
  const range = { prefix, first: numberCode(from), last: numberCode(to) };
  const starting: Step = from < to ? { kind: 'scan', range, judge } : NOTHING;
  if (!query.overlaps) return starting;
  const spans: Step = {
    kind: 'scan',
    range: { prefix: spanPrefix(subject) },
    judge: (date) => matchesDate(query, date),
  };
  return { kind: 'or', parts: [starting, spans] };
}

function planIn(folder: string, db: Database): Step {
  if (folder === '/') return ALL;
  const below: Step = { kind: 'scan', range: { prefix: folderTerm(`${folder}/`) } };
  const isExact = folder.length < FOLDER_LENGTH && !folder.toWellFormed().includes('\ufffd');
  const isName = (name: string): boolean => Buffer.byteLength(name) < 1900;
  const id = folder.split('/').every(isName) ? db.tree.file(folder)?.id : undefined;
  const itself: Step = id === undefined ? NOTHING : { kind: 'ids', min: id, max: id };
  return { kind: 'or', parts: [isExact ? below : hint(below), itself] };
}

function planNear(query: Node<'near'>): Step {
  const { latitude, longitudes } = boundsAround(query, query.metres);
  const span = (name: string, [min, max]: [number, number]): Step =>
    planNumber({ kind: 'number', subject: { kind: 'field', name }, min, max });
  const across: Step = { kind: 'or', parts: longitudes.map((part) => span('longitude', part)) };
  return hint({ kind: 'and', parts: [span('latitude', latitude), across] });
}

/** `size>1 size<9` is one narrow range and not two wide ones, where a record has only one value. */
function withRangesJoined(parts: readonly Query[]): Query[] {
  const ranges = new Map<string, Query>();
  const others: Query[] = [];
  for (const part of parts) {
    const isRange = part.kind === 'number' || (part.kind === 'period' && !part.overlaps);
    const subject = isRange ? part.subject : undefined;
    const type = subject?.kind === 'field' && typeOf(subject.name, FIRST_FIELDS);
    const label = subject && indexLabelOf(subject);
    if (!label || (subject.kind === 'field' && type !== 'number' && type !== 'date')) {
      others.push(part);
      continue;
    }
    const [known, range] = [ranges.get(part.kind + label), { ...part }];
    if (known?.kind === 'number' && range.kind === 'number') {
      [range.min, range.max] = [Math.max(known.min, range.min), Math.min(known.max, range.max)];
    } else if (known?.kind === 'period' && range.kind === 'period') {
      [range.from, range.to] = [Math.max(known.from, range.from), Math.min(known.to, range.to)];
    }
    ranges.set(part.kind + label, range);
  }
  return [...others, ...ranges.values()];
}

export function planOf(query: Query, db: Database): Step {
  switch (query.kind) {
    case 'and':
      return { kind: 'and', parts: withRangesJoined(query.parts).map((part) => planOf(part, db)) };
    case 'or':
      return { kind: 'or', parts: query.parts.map((part) => planOf(part, db)) };
    case 'not':
      return { kind: 'not', part: planOf(query.part, db) };
    case 'words':
    case 'equals':
    case 'wordPatterns':
    case 'pattern': {
      const { subject } = query;
      if (subject.kind === 'field' && subject.unit)
        return planDates(subject, (value) => matchesText(query, value));
      if (subject.kind === 'key' && subject.name === 'host') {
        return matchesText(query, db.host) ? ALL : NOTHING;
      }
      const step = planText(query);
      if (subject.kind === 'raw') return { kind: 'and', parts: [planHas(subject), step] };
      return step === UNKNOWN ? hint(planHas(subject)) : step;
    }
    case 'number':
      return planNumber(query);
    case 'period':
      return planPeriod(query);
    case 'has':
      return planHas(query.subject);
    case 'content':
      throw new Error('a condition on text must be answered before the index is asked');
    case 'ids':
      return { kind: 'listed', ids: query.ids };
    case 'in':
      return planIn(query.folder, db);
    case 'near':
      return planNear(query);
  }
}
