/** The part of a miner's result that the declared fields decide, and that can be redone from the rest. */
import { isDeepStrictEqual } from 'node:util';
import { COMMON_FIELDS, definitionOf, FIRST_FIELDS, typeOf } from '../model/fields.js';
import type { Fields, FieldTypes } from '../model/fields.js';
import type { MinerResult } from '../model/miner.js';
import type { Raw } from '../model/record.js';
import { fittingValue } from '../model/values.js';
import type { FieldMap } from '../model/values.js';
import { valuesNamed } from './named-keys.js';

const declares = new WeakMap<FieldTypes, boolean>();

function hasDeclared(types: FieldTypes): boolean {
  if (!declares.has(types))
    declares.set(
      types,
      Object.keys(types).some((name) => !definitionOf(name, types)),
    );
  return declares.get(types) === true;
}

/**
 * A declared field takes the keys that `from` names, and else the key of its name, in any letter
 * case and behind any `prefix:`. A value that the miner gave under its name stays. Undefined if
 * no field takes any.
 */
export function declaredIn(
  raw: Raw | undefined,
  given: MinerResult,
  types: FieldTypes,
  from: FieldMap = {},
): Raw | undefined {
  if (!raw) return undefined;
  let found: Raw | undefined;
  const isOpen = (name: string): boolean =>
    given.fields?.[name] === undefined && given.inherited?.[name] === undefined;
  for (const [name, value] of Object.entries(valuesNamed(raw, from))) {
    // A common field comes from a format's table, which is what `from` is there to overrule.
    if (isOpen(name) || typeOf(name, COMMON_FIELDS)) (found ??= {})[name] = value;
  }
  if (!hasDeclared(types)) return found;
  for (const key in raw) {
    const name = key.slice(key.lastIndexOf(':') + 1).toLowerCase();
    if (typeOf(name, types) && !definitionOf(name, types) && isOpen(name))
      (found ??= {})[name] ??= raw[key] ?? null;
  }
  return found;
}

/** Whether cleaning dropped a value, or a declared type reshaped it, so that another type could give another. */
export function lostByTyping(
  given: MinerResult['fields'],
  cleaned: Fields | undefined,
  types: FieldTypes,
): boolean {
  for (const name in given) {
    if (given[name] === undefined || typeOf(name, FIRST_FIELDS)) continue;
    if (cleaned?.[name] === undefined) return true;
    if (!typeOf(name, types) || definitionOf(name, types)) continue;
    if (!isDeepStrictEqual(cleaned[name], fittingValue(name, given[name], {}))) return true;
  }
  return false;
}

/** Whether values that were cleaned under other types are what these types would make of them. */
export const fitsTypes = (fields: Fields | undefined, types: FieldTypes): boolean =>
  Object.entries(fields ?? {}).every(([name, value]) =>
    isDeepStrictEqual(value, fittingValue(name, value, types)),
  );
