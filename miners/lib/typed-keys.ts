/** From the keys that people type to fields: standard names, types, and a message for each misfit. */
import { MetamineError } from '../../src/model/errors.js';
import { definitionOf, isLaterField, standardName, typeOf } from '../../src/model/fields.js';
import type { Fields, FieldTypes, FieldValue } from '../../src/model/fields.js';
import type { Raw, RawValue } from '../../src/model/record.js';
import { toFieldValue } from '../../src/model/values.js';

/** One top-level key of a typed file. */
export interface Entry {
  key: string;
  value: RawValue;
  line?: number;
}

/** The keys of a file that could be read, and why the others could not. */
export interface Entries {
  entries: Entry[];
  errors: string[];
}

export interface Reading {
  fields: Fields;
  raw: Raw;
  errors: string[];
}

/** A file that is wrong on every line is still one fault to its user. */
const MOST_ERRORS = 10;

const HASHTAGS = /^#[^\s,;]+(?:\s+#[^\s,;]+)+$/;

const LONGEST_NAME = 200;

export const emptyReading = (): Reading => ({ fields: {}, raw: {}, errors: [] });

export function isMapping(value: unknown): value is Raw {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Sets a key that the user chose. Assigning to `__proto__` would set the prototype instead. */
export function putKey<Value>(target: Record<string, Value>, key: string, value: Value): void {
  if (key !== '__proto__') target[key] = value;
  else Object.defineProperty(target, key, { value, enumerable: true, configurable: true });
}

/** Site generators and JSON writers give a person or a tag as `{ name: ... }`. */
function withNames(value: RawValue): RawValue {
  if (Array.isArray(value)) return value.map(withNames);
  return isMapping(value) && typeof value.name === 'string' ? value.name : value;
}

function holdsMapping(value: RawValue): boolean {
  return Array.isArray(value) ? value.some(holdsMapping) : isMapping(value);
}

const ownName = ({ key }: Entry): string => key.trim().normalize().toLowerCase();
const quoted = (key: string): string => `"${key.slice(0, 80)}"`;

class FieldCollector {
  readonly reading = emptyReading();
  readonly #types: FieldTypes;
  readonly #everyKey: boolean;
  /** The entry that gave each field. */
  readonly #givers = new Map<string, Entry>();
  readonly #joined = new Set<string>();

  constructor(types: FieldTypes, everyKey: boolean) {
    this.#types = types;
    this.#everyKey = everyKey;
  }

  add(entry: Entry): void {
    const { key, value } = entry;
    const field = standardName(key, this.#types);
    if (field === 'tags' && typeof value === 'string' && HASHTAGS.test(value))
      return this.#offer(field, value.split(/\s+/), entry);
    // A structure may be older than the field of its name, and keeps its dotted keys.
    const isOlder =
      isLaterField(field) && definitionOf(field, this.#types) && holdsMapping(withNames(value));
    if (typeOf(field, this.#types) && !isOlder) return this.#offer(field, withNames(value), entry);
    if (!this.#everyKey || field === '') return;
    if (field === '__proto__' || field.length > LONGEST_NAME)
      return this.#report(entry, 'cannot be the name of a field');
    if (!holdsMapping(value)) return this.#offer(field, value, entry);
    if (!isMapping(value)) return;
    for (const [inner, part] of Object.entries(value)) {
      this.add({ ...entry, key: `${key}.${inner}`, value: part });
    }
  }

  finish(): Reading {
    const { fields } = this.reading;
    for (const field of this.#joined)
      fields[field] = toFieldValue(field, fields[field], this.#types);
    return this.reading;
  }

  #report({ key, line }: Entry, cause: string): void {
    if (this.reading.errors.length >= MOST_ERRORS) return;
    this.reading.errors.push(`${line ? `line ${line}: ` : ''}${key.slice(0, 80)}: ${cause}`);
  }

  #offer(field: string, written: RawValue, entry: Entry): void {
    let value: FieldValue | undefined;
    try {
      value = toFieldValue(field, written, this.#types);
    } catch (error) {
      if (!(error instanceof MetamineError)) throw error;
      return this.#report(entry, error.message);
    }
    if (value === undefined) return;
    const earlier = this.#givers.get(field);
    if (earlier) return this.#settle(field, value, entry, earlier);
    this.#givers.set(field, entry);
    this.reading.fields[field] = value;
  }

  /** Lists are joined. Of two single values, the field's own name beats an alias, else the first stays. */
  #settle(field: string, value: FieldValue, entry: Entry, earlier: Entry): void {
    const { fields } = this.reading;
    const kept = fields[field];
    if (kept === value) return;
    const name = ownName(entry);
    const isRepeat = name === ownName(earlier);
    const repeated = `repeats ${quoted(earlier.key)}${earlier.line ? ` of line ${earlier.line}` : ''}`;
    if (Array.isArray(kept) && Array.isArray(value)) {
      for (const item of value) kept.push(item);
      this.#joined.add(field);
      if (isRepeat) this.#report(entry, `${repeated}; write the values as one list`);
    } else if (isRepeat) {
      this.#report(entry, `${repeated} with another value; remove one of them`);
    } else {
      if (name === field) {
        fields[field] = value;
        this.#givers.set(field, entry);
      }
      const alias = name === field ? earlier : entry;
      // The alias that lost is still a key of the file: `comment` beside `description`.
      if (this.#everyKey) this.#offer(ownName(alias), withNames(alias.value), alias);
    }
  }
}

/** The fields of a file's keys: the common and declared ones, or with `everyKey` all of them. */
export function readEntries(found: Entries, types: FieldTypes, everyKey = false): Reading {
  const collector = new FieldCollector(types, everyKey);
  const { raw, errors } = collector.reading;
  errors.push(...found.errors.slice(0, MOST_ERRORS));
  for (const entry of found.entries) {
    if (!Object.hasOwn(raw, entry.key)) putKey(raw, entry.key, entry.value);
    collector.add(entry);
  }
  return collector.finish();
}

/** Reports the lines that could not be decoded, and takes what they gave out of the fields. */
export function withDecodingFaults<Given extends Reading>(reading: Given, faults: string[]): Given {
  if (faults.length === 0) return reading;
  const isSound = (value: unknown): boolean => !String(value).includes('\ufffd');
  const fields: Fields = {};
  for (const [name, value] of Object.entries(reading.fields)) {
    const sound = Array.isArray(value) ? value.filter(isSound) : value;
    if (isSound([name, sound]) && String(sound) !== '') fields[name] = sound;
  }
  return { ...reading, fields, errors: [...faults, ...reading.errors].slice(0, MOST_ERRORS) };
}
