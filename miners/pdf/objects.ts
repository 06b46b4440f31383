import { MetamineError } from '../../src/model/errors.js';

export class Reference {
  readonly number: number;

  constructor(number: number) {
    this.number = number;
  }
}

export type Dictionary = Map<string, Value>;

/** A name is a string, and a PDF string is a Buffer. */
export type Value = null | boolean | number | string | Buffer | Reference | Dictionary | Value[];

export interface IndirectObject {
  number: number;
  generation: number;
  value: Value;
  /** Where its stream's data starts in the file, if it has one. */
  streamAt?: number;
}

/** Follows references. */
export type Resolve = (value: Value | undefined) => Value;

export const asDictionary = (value: Value | undefined): Dictionary | undefined =>
  value instanceof Map ? value : undefined;

export const asCount = (value: Value | undefined): number | undefined =>
  typeof value === 'number' && Number.isSafeInteger(value) && value >= 0 ? value : undefined;

export const asList = (value: Value | undefined): Value[] =>
  Array.isArray(value) ? value : value === undefined || value === null ? [] : [value];

/** A fault that a search of the file for its objects may get around. */
export class Damage extends MetamineError {}

export function damaged(cause: string): never {
  throw new Damage('BAD_INPUT', `damaged PDF: ${cause}`);
}

export function overLimit(what: string, limit: number): never {
  throw new MetamineError('LIMIT', `${what} is over the limit of ${limit} bytes (limits.block)`);
}
