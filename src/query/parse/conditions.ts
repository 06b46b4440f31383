/** Gives one condition its meaning, by the type of what it names. */
import { messageOf, MetamineError } from '../../model/errors.js';
import type { FieldTypes } from '../../model/fields.js';
import { fold, wordsOf } from '../../text/words.js';
import type { Query, Subject } from '../tree.js';
import { refuse } from './fault.js';
import { isTime, lookUp, parseName, unknownField } from './names.js';
import type { Named } from './names.js';
import { parseNear } from './quantities.js';
import { numberRange, timeRange } from './ranges.js';
import type { Condition, Reading } from './tokens.js';

export interface QueryContext {
  fields: FieldTypes;
  /** Epoch milliseconds, from which `-7d` counts. */
  now: number;
  /** The absolute paths that a typed path may stand for. */
  pathsOf(typed: string): string[];
}

const MIME_TYPES = /^(?:application|audio|font|image|inode|message|model|text|video)$/i;

export function joined(kind: 'and' | 'or', parts: Query[]): Query {
  const [only] = parts;
  return only && parts.length === 1 ? only : { kind, parts };
}

function reject(message: string): never {
  throw new MetamineError('BAD_INPUT', message);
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

function textMatch(subject: Subject, { operator, value, prefix }: Reading): Query {
  const words = operator === ':' ? wordsOf(value) : [];
  if (words.length > 0) return { kind: 'words', subject, words, prefix };
  if (prefix && !value) return { kind: 'has', subject };
  return { kind: 'equals', subject, text: fold(value), prefix };
}

function keyMatch({ subject }: Named, reading: Reading, context: QueryContext): Query {
  const { operator, value, prefix } = reading;
  const whole = (of: Subject, text: string): Query =>
    textMatch(of, { operator: '=', value: text, prefix });
  switch (subject.name) {
    case 'type':
    case 'mime':
      if (MIME_TYPES.test(value)) return whole({ kind: 'key', name: 'type' }, value);
      if (value.includes('/')) return whole({ kind: 'key', name: 'mime' }, value);
      return textMatch({ kind: 'key', name: 'mime' }, reading);
    case 'ext': {
      const endings = value.replace(/^\*?\./, '').split('.');
      const last = whole(subject, endings.at(-1) ?? '');
      if (endings.length === 1) return last;
      const name = textMatch({ kind: 'key', name: 'name' }, { ...reading, operator: ':' });
      return joined('and', [last, name]);
    }
    case 'host':
      return whole(subject, value);
    case 'path': {
      if (operator === ':' || prefix) break;
      const only = (folder: string): Query =>
        joined('and', [{ kind: 'in', folder }, whole(subject, folder)]);
      return joined('or', context.pathsOf(value).map(only));
    }
  }
  return textMatch(subject, reading);
}

function comparison(named: Named, reading: Reading, context: QueryContext): Query {
  const { subject, type } = named;
  const { operator, value, prefix } = reading;
  const asNumber = (): Query => numberRange(subject, reading);
  const asTime = (): Query => timeRange(subject, reading, context.now);
  const isMatch = operator === ':' || operator === '=';
  if (isMatch && prefix && !value) return { kind: 'has', subject };
  if (type === 'date') return asTime();
  if (type === 'number') {
    if (prefix) reject(`${subject.name} is not text, so * cannot follow its value`);
    return isTime(subject) ? asTime() : asNumber();
  }
  if (subject.kind === 'key') {
    if (!isMatch) reject(`${subject.name} is text; compare it with : or =`);
    return keyMatch(named, reading, context);
  }
  // Undeclared fields and raw keys are text, yet often spell numbers and dates.
  if (!isMatch) return anyOf([asNumber, asTime]);
  const meanings = [() => textMatch(subject, reading)];
  if (operator === ':' && /^\d{4}-\d\d/.test(value)) meanings.push(asTime);
  if (subject.kind === 'raw' && /^-?\d+\.\d+$/.test(value)) meanings.push(asNumber);
  return anyOf(meanings);
}

/** The conditions that are not about one subject. */
const SPECIAL = new Map<string, (value: string, context: QueryContext) => Query>([
  ['near', parseNear],
  ['has', (name, { fields }) => ({ kind: 'has', subject: parseName(name, fields).subject })],
  [
    'in',
    (path, context) =>
      joined(
        'or',
        context.pathsOf(path).map((folder) => ({ kind: 'in', folder })),
      ),
  ],
]);

function meaningOf(reading: Reading, context: QueryContext): Query {
  const { name, operator, value, prefix } = reading;
  if (name === undefined) return textMatch({ kind: 'any' }, reading);
  if (operator === '!=') {
    return { kind: 'not', part: meaningOf({ ...reading, operator: '=' }, context) };
  }
  const [special, named] = [SPECIAL.get(name.toLowerCase()), lookUp(name, context.fields)];
  if (!special && !named) {
    // A time of day or a ratio, such as 16:9.
    if (operator !== ':' || !/^\d/.test(name)) reject(unknownField(name, context.fields));
    return textMatch({ kind: 'any' }, { ...reading, value: `${name}:${value}` });
  }
  if (!value && !prefix) reject(`a value must follow ${name}${operator}, with no space between`);
  if (named && !special) return comparison(named, reading, context);
  if (!special || (operator !== ':' && operator !== '=')) reject(`write ${name}: with a colon`);
  return special(value, context);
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
    return meaningOf({ ...reading, value, prefix: rest.endsWith('*') }, context);
  });
  const named = lookUp(name, context.fields);
  const isText = named?.subject.kind !== 'key' && /text|multi/.test(named?.type ?? '');
  const isPhrase = isText && !spill?.isAlone && (operator === ':' || operator === '=');
  return anyOf(isPhrase ? whole : [apart, ...whole]);
}

export function queryOf(condition: Condition, context: QueryContext): Query {
  try {
    if (condition.spill) return withSpill(condition, condition.spill.words, context);
    return anyOf(condition.readings.map((reading) => () => meaningOf(reading, context)));
  } catch (error) {
    if (!(error instanceof MetamineError) || error.message.endsWith('^')) throw error;
    return refuse(condition, messageOf(error));
  }
}
