/** Turns whatever a miner returned into what a record may hold. */
import { inspect } from 'node:util';
import { codeOf, messageOf } from '../model/errors.js';
import type { Fields } from '../model/fields.js';
import type { MinerContext, MinerResult } from '../model/miner.js';
import type { Raw, RawValue } from '../model/record.js';
import { toFieldValue } from '../model/values.js';
import type { FieldMap } from '../model/values.js';
import { declaredIn, lostByTyping } from './declared-fields.js';

/** One miner's result for one file. Each part is absent when empty. */
export interface CleanResult {
  fields?: Fields;
  inherited?: Fields;
  raw?: Raw;
  errors: string[];
  /** The declared fields among `fields` that were taken from `raw`. */
  fromRaw?: string[];
  /** Whether the miner must run again to tell its result under other fields. */
  dependsOnFields?: boolean;
}

const MOST_ERRORS = 20;
const LONGEST_ERROR = 500;
const LONGEST_NAME = 100;

export const errorText = (message: string): string =>
  (message.length > LONGEST_ERROR ? `${message.slice(0, LONGEST_ERROR)}…` : message).toWellFormed();

/** A plugin may throw or report anything, also what `String` refuses. */
export function thrownText(thrown: unknown): string {
  if (thrown instanceof Error || typeof thrown === 'string') return messageOf(thrown);
  const message = (thrown as { message?: unknown } | null | undefined)?.message;
  return typeof message === 'string' ? message : `threw ${inspect(thrown)}`;
}

class Cleaner {
  readonly errors: string[] = [];
  readonly #context: MinerContext;
  /** What is left of the `block` limit. It also ends a structure that holds itself. */
  #room: number;

  constructor(context: MinerContext) {
    this.#context = context;
    this.#room = context.limits.block;
  }

  #fits(key: string, text: string): boolean {
    const { value } = this.#context.limits;
    if (text.length * 3 <= value || Buffer.byteLength(text) <= value) return true;
    this.errors.push(`${key}: the value is over the limit of ${value} bytes (limits.value)`);
    return false;
  }

  #rawValue(key: string, value: unknown, depth: number): RawValue | undefined {
    const { limits } = this.#context;
    this.#room -= typeof value === 'string' ? Math.min(value.length, limits.value) + 4 : 8;
    if (this.#room < 0)
      throw new Error(`the result is over the limit of ${limits.block} bytes (limits.block)`);
    if (typeof value === 'string') return this.#fits(key, value) ? value.toWellFormed() : undefined;
    if (typeof value === 'number') return Number.isFinite(value) ? value : undefined;
    if (typeof value === 'boolean' || value === null) return value;
    if (typeof value === 'bigint') return String(value);
    if (typeof value !== 'object' || ArrayBuffer.isView(value) || value instanceof ArrayBuffer)
      return undefined;
    if (value instanceof Date) return value.toJSON();
    if (depth > limits.depth)
      throw new Error(`the result is nested over ${limits.depth} levels (limits.depth)`);
    if (value instanceof Set) return this.#rawValue(key, [...value], depth);
    if (value instanceof Map) return this.#rawValue(key, Object.fromEntries(value), depth);
    if (!Array.isArray(value)) return this.raw(value as Record<string, unknown>, depth + 1) ?? {};
    return value
      .map((item) => this.#rawValue(key, item, depth + 1))
      .filter((item) => item !== undefined);
  }

  raw(given: MinerResult['raw'], depth = 0): Raw | undefined {
    let raw: Raw | undefined;
    for (const key in given) {
      const value = this.#rawValue(key, given[key], depth);
      if (value === undefined) continue;
      raw ??= {};
      if (key === '__proto__') Object.defineProperty(raw, key, { value, enumerable: true });
      else raw[key.isWellFormed() ? key : key.toWellFormed()] = value;
    }
    return raw;
  }

  fields(given: MinerResult['fields']): Fields | undefined {
    let fields: Fields | undefined;
    for (const name in given) {
      try {
        const value = toFieldValue(name, given[name], this.#context.fields);
        if (
          value === undefined ||
          !this.#fits(name, Array.isArray(value) ? value.join() : String(value))
        )
          continue;
        if (
          name === '__proto__' ||
          name.length > LONGEST_NAME ||
          !/^[^\p{Cc}\p{Cs}]+$/u.test(name)
        ) {
          this.errors.push(
            `${JSON.stringify(name.slice(0, LONGEST_NAME))} cannot be the name of a field`,
          );
        } else (fields ??= {})[name] = value;
      } catch (error) {
        if (codeOf(error) !== 'BAD_INPUT') throw error;
        this.errors.push(`${name}: ${messageOf(error)}`);
      }
    }
    return fields;
  }
}

const firstDistinct = (errors: string[]): string[] =>
  errors.length > 1 ? [...new Set(errors)].slice(0, MOST_ERRORS) : errors;

/** Adds what the declared fields take from `raw`. `given` has the fields that the miner gave itself. */
export function withDeclaredFields(
  own: CleanResult,
  given: MinerResult,
  context: MinerContext,
  from?: FieldMap,
): CleanResult {
  const values = declaredIn(own.raw, given, context.fields, from);
  if (!values) return own;
  const cleaner = new Cleaner(context);
  const taken = cleaner.fields(values);
  return {
    ...own,
    fields: taken ? { ...own.fields, ...taken } : own.fields,
    fromRaw: taken && Object.keys(taken),
    errors: firstDistinct([...own.errors, ...cleaner.errors.map(errorText)]),
    // These errors cannot be told from the miner's own later on, nor a replaced value be restored.
    dependsOnFields:
      own.dependsOnFields ||
      cleaner.errors.length > 0 ||
      Object.keys(values).some((name) => own.fields?.[name] !== undefined),
  };
}

export function toCleanResult(
  result: MinerResult | undefined,
  context: MinerContext,
  from?: FieldMap,
): CleanResult {
  if (!result) return { errors: [] };
  if (typeof result !== 'object') throw new Error('mine() must return { fields, raw } or nothing');
  const cleaner = new Cleaner(context);
  const raw = cleaner.raw(result.raw);
  const [fields, inherited] = [cleaner.fields(result.fields), cleaner.fields(result.inherited)];
  const errors = ([] as unknown[])
    .concat(result.errors ?? [], cleaner.errors)
    .map((error) => errorText(thrownText(error)));
  const dependsOnFields =
    lostByTyping(result.fields, fields, context.fields) ||
    lostByTyping(result.inherited, inherited, context.fields);
  const blanks =
    result.cleared?.length && Object.fromEntries(result.cleared.map((name) => [name, '']));
  const own = {
    fields: blanks ? { ...blanks, ...fields } : fields,
    inherited,
    raw,
    errors: firstDistinct(errors),
    dependsOnFields,
  };
  return withDeclaredFields(own, result, context, from);
}
