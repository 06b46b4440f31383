/** Gives one condition its meaning, by the type of what it names. */
import { messageOf, MetamineError } from '../../model/errors.js';
import { definitionOf, isLaterField } from '../../model/fields.js';
import type { FieldTypes } from '../../model/fields.js';
import { parseDate } from '../../text/dates.js';
import { joined } from '../tree.js';
import type { Query, Subject } from '../tree.js';
import { contentMatch, HAS_CONTENT, isContent } from './content.js';
import { refuse, reject } from './fault.js';
import { keyMatch } from './keys.js';
import { isTime, lookUp, parseName, unitOf, unknownField } from './names.js';
import type { Named } from './names.js';
import { parseNear } from './quantities.js';
import { numberRange, timeRange } from './ranges.js';
import { isbnMatch, textMatch } from './text.js';
import type { Condition, Reading } from './tokens.js';

export interface QueryContext {
  fields: FieldTypes;
  /** Epoch milliseconds, from which `-7d` counts. */
  now: number;
  /** The absolute paths that a typed path may stand for. */
  pathsOf(typed: string): string[];
  /** Whether bare words also match the text of a file, as in `search`. */
  isRanked?: boolean;
}

/** Whichever of the meanings can be read. If none can, the first one's fault is thrown. */
function anyOf(meanings: (() => Query)[]): Query {
  const faults: MetamineError[] = [];
  const parts = meanings.flatMap((meaning) => {
    try {
      return [meaning()];
    } catch (error) {
      if (!(error instanceof MetamineError)) throw error;
      faults.push(error);
      return [];
    }
  });
  if (faults[0] && parts.length === 0) throw faults[0];
  return joined('or', parts);
}

/** `date:1916` also finds `1914-1918`, and `date=1916` does not. */
function dateMatch(subject: Subject, reading: Reading, now: number): Query {
  const range = timeRange(subject, reading, now);
  return range.kind === 'period' && reading.operator === ':' ? { ...range, overlaps: true } : range;
}

/** `year:2019` and `month:2019-06` are dates. `month:6` and `month:june` are in any year. */
function calendarMatch(subject: Subject, reading: Reading, now: number): Query {
  const { operator, value, prefix, isPattern } = reading;
  const isMatch = operator === ':' || operator === '=';
  if (isMatch && (prefix || isPattern)) return textMatch(subject, { ...reading, operator: '=' });
  if (unitOf(subject) === 'year' || /\d{4}/.test(value))
    return dateMatch({ kind: 'field', name: 'date' }, reading, now);
  const isMonth = isMatch && /^(?:0?[1-9]|1[0-2]|\p{L}+)$/u.test(value);
  if (!isMonth)
    reject(`"${value.slice(0, 80)}" is not a month such as 2019-06, or after : 6 or june`);
  const month = parseDate(`${value}/2000`)?.slice(-2);
  return { kind: 'pattern', subject, pattern: `????-${month}` };
}

/** Undeclared fields and raw keys are text, yet often spell numbers and dates. */
function untypedMatch(subject: Named['subject'], reading: Reading, now: number): Query {
  const { operator, value, prefix } = reading;
  const asNumber = (): Query => numberRange(subject, reading);
  const asTime = (): Query => timeRange(subject, reading, now);
  if (operator !== ':' && operator !== '=') return anyOf([asNumber, asTime]);
  const meanings = [() => textMatch(subject, reading)];
  const isRange = /\d[a-z]*\.\.|\.\.[f/-]*\d/i.test(value);
  if (isRange || (operator === ':' && /^\d{4}-\d\d(?!\d)/.test(value))) meanings.push(asTime);
  const isQuantity = subject.kind === 'raw' && !prefix && !/^\d+$/.test(value);
  if (isRange || isQuantity) meanings.push(asNumber);
  const isbn = subject.name === 'isbn' && isbnMatch(subject, reading);
  return anyOf(isbn ? [...meanings, () => isbn] : meanings);
}

function comparison({ subject, type }: Named, reading: Reading, context: QueryContext): Query {
  const { operator, value, prefix, isPattern } = reading;
  const { fields, now } = context;
  const isMatch = operator === ':' || operator === '=';
  if (isMatch && prefix && !value) return { kind: 'has', subject };
  if (unitOf(subject)) return calendarMatch(subject, reading, now);
  if (type === 'date') return dateMatch(subject, reading, now);
  if (type === 'number') {
    // A stored value that does not fit a later field stays text, as the `A` of a record's side.
    const mayBeText = isLaterField(subject.name) && definitionOf(subject.name, fields);
    if (isMatch && mayBeText && /^\p{L}/u.test(value) && !/^[fƒ]\W*\d/i.test(value))
      return textMatch(subject, reading);
    if (prefix || isPattern) reject(`${subject.name} is not text, so it takes no * or ?`);
    return isTime(subject) ? timeRange(subject, reading, now) : numberRange(subject, reading);
  }
  if (subject.kind !== 'key') return untypedMatch(subject, reading, now);
  if (!isMatch) reject(`${subject.name} is text; compare it with : or =`);
  return keyMatch(subject.name, reading, (typed) => context.pathsOf(typed));
}

/** `in:~/photos/20*` is each folder that fits. */
function folderMatch(reading: Reading, context: QueryContext): Query {
  const { value, prefix, isPattern } = reading;
  const parts = context.pathsOf(value).map((folder): Query => ({ kind: 'in', folder }));
  if (!prefix && !isPattern) return joined('or', parts);
  const below = {
    ...reading,
    value: `${value}${prefix ? '*' : ''}/`,
    prefix: true,
    isPattern: true,
  };
  const fitting = keyMatch('path', { ...below, operator: '=' }, (typed) => context.pathsOf(typed));
  return joined('or', [...parts, fitting]);
}

function hasMatch({ value }: Reading, { fields }: QueryContext): Query {
  const inField = (): Query => ({ kind: 'has', subject: parseName(value, fields).subject });
  return isContent(value) ? anyOf([() => HAS_CONTENT, inField]) : inField();
}

function bareMatch(reading: Reading, { isRanked }: QueryContext, isQuoted: boolean): Query {
  const inFields = textMatch({ kind: 'any' }, reading);
  if (!isRanked || inFields.kind === 'has') return inFields;
  const isExact = isQuoted || reading.prefix || reading.isPattern;
  return joined('or', [inFields, contentMatch(reading, isExact ? 'exact' : 'forms')]);
}

/** The conditions that are not about one subject. */
const SPECIAL = new Map<string, (reading: Reading, context: QueryContext) => Query>([
  ['near', ({ value }) => parseNear(value)],
  ['has', hasMatch],
  ['in', folderMatch],
]);

/** People start a query with a folder, as they do for the shell's `find`. */
const FOLDER = /^(?:\/.|(?:~|\.\.?)(?:\/|$))/;

function meaningOf(reading: Reading, context: QueryContext, isQuoted = false): Query {
  const { name, operator, value, prefix } = reading;
  if (name === undefined) {
    const inText = bareMatch(reading, context, isQuoted);
    return FOLDER.test(value) ? joined('or', [folderMatch(reading, context), inText]) : inText;
  }
  if (operator === '!=') {
    return { kind: 'not', part: meaningOf({ ...reading, operator: '=' }, context) };
  }
  const [special, named] = [SPECIAL.get(name.toLowerCase()), lookUp(name, context.fields)];
  if (!special && !named && !isContent(name)) {
    // A time of day or a ratio, such as 16:9.
    if (operator !== ':' || !/^\d/.test(name)) reject(unknownField(name, context.fields));
    return bareMatch({ ...reading, value: `${name}:${value}` }, context, true);
  }
  if (!value && !prefix) reject(`a value must follow ${name}${operator}`);
  if (isContent(name)) {
    const inField = named ? [(): Query => comparison(named, reading, context)] : [];
    return anyOf([...inField, () => contentMatch(reading)]);
  }
  if (named && !special) return comparison(named, reading, context);
  if (!special || (operator !== ':' && operator !== '=')) reject(`write ${name}: with a colon`);
  return special(reading, context);
}

/** `client=Acme Ltd` as one shell argument: the whole of it is the value, or the first word is. */
function withSpill(condition: Condition, words: Condition[], context: QueryContext): Query {
  const { text, end, readings, spill } = condition;
  const rest = text.slice(end, words.at(-1)?.end);
  const apart = (): Query =>
    joined(
      'and',
      [{ ...condition, spill: undefined }, ...words].map((part) => queryOf(part, context)),
    );
  const [{ name = '', operator, prefix }] = readings;
  if (prefix) return apart();
  const whole = readings.map((reading) => () => {
    const value = reading.value + rest.replace(/\*$/, '');
    const isPattern = reading.isPattern === true || /[*?]/.test(rest.replace(/\*$/, ''));
    return meaningOf({ ...reading, value, prefix: rest.endsWith('*'), isPattern }, context);
  });
  const named = lookUp(name, context.fields);
  const isText =
    named &&
    named.subject.kind !== 'key' &&
    !unitOf(named.subject) &&
    /text|multi/.test(named.type);
  const isPhrase =
    (isText || isContent(name)) && !spill?.isAlone && (operator === ':' || operator === '=');
  return anyOf(isPhrase ? whole : [apart, ...whole]);
}

export function queryOf(condition: Condition, context: QueryContext): Query {
  try {
    const [{ name, value }] = condition.readings;
    const sign = name === undefined && !condition.quoted && /^(?:[<>]=?|!?=)(?=\d|$)/.exec(value);
    if (sign) reject(`a field must come before ${sign[0]}; quote it to search for the text`);
    if (condition.spill) return withSpill(condition, condition.spill.words, context);
    const { readings, quoted } = condition;
    return anyOf(readings.map((reading) => () => meaningOf(reading, context, quoted)));
  } catch (error) {
    if (!(error instanceof MetamineError) || error.message.endsWith('^')) throw error;
    return refuse(condition, messageOf(error));
  }
}
