/** A config may declare a name that has since become a common field. It then works as it did before. */
import { definitionOf, isLaterField } from '../model/fields.js';
import type { FieldTypes } from '../model/fields.js';
import type { MinerResult } from '../model/miner.js';
import { fittingValue } from '../model/values.js';
import type { KeyTables } from './stamps.js';

/** The fields of a format's tables that the config declares, with their types. */
export function redeclaredIn(tables: KeyTables, types: FieldTypes): [string, string | undefined][] {
  const fields = new Set(Object.values(tables).flatMap((table) => Object.keys(table)));
  return [...fields]
    .filter((field) => isLaterField(field) && !definitionOf(field, types))
    .map((field) => [field, types[field]]);
}

/**
 * Takes out what a format's tables gave for a declared name, where the file has a key of that name
 * or the value does not fit the declared type. `withDeclaredFields` then adds that key.
 */
export function withoutRedeclared(
  result: MinerResult | undefined,
  redeclared: readonly string[],
  types: FieldTypes,
): MinerResult | undefined {
  if (!result?.fields || redeclared.length === 0) return result;
  const fields = { ...result.fields };
  const names = Object.keys(result.raw ?? {}).map((key) => key.replace(/.*:/, '').toLowerCase());
  for (const field of redeclared) {
    if (names.includes(field) || fittingValue(field, fields[field], types) === undefined)
      delete fields[field];
  }
  return { ...result, fields };
}
