/** One miner's result as the index keeps it, and whether a kept one still holds. */
import type { CachedResult, StoredRecord } from '../db/entry.js';
import { Digest } from '../model/digest.js';
import type { Fields } from '../model/fields.js';
import { withDeclaredFields } from './clean-result.js';
import type { CleanResult } from './clean-result.js';
import { fitsTypes } from './declared-fields.js';
import type { CompanionRef } from './job.js';
import type { LoadedMiner, MinerSet } from './miner-set.js';

/** One miner and what it is given of one file. */
export interface MinerInput {
  minerSet: MinerSet;
  loaded: LoadedMiner;
  path: string;
  companions: CompanionRef[];
}

/** Adds the file's part to a stamp of the miner. A failed result may pass under other limits. */
function stampOf(input: MinerInput, minerStamp: number, failed: boolean): number {
  const { minerSet, loaded, path, companions } = input;
  if (!failed && companions.length === 0 && !loaded.miner.dependsOnPath)
    return minerStamp % 2 ** 32;
  const digest = new Digest().number(minerStamp).number(failed ? minerSet.limitsDigest : 0);
  for (const { stamp } of companions) digest.number(stamp);
  // An error may name a path, so it does not follow a move.
  return digest
    .text(loaded.miner.dependsOnPath || (failed && loaded.readsCompanions) ? path : '')
    .value();
}

export function toCachedResult(input: MinerInput, result: CleanResult): CachedResult {
  const { fields, inherited, fromRaw, errors, dependsOnFields } = result;
  const { theseFields, anyFields } = input.loaded.stamps;
  const stamp = stampOf(input, dependsOnFields ? theseFields : anyFields, errors.length > 0);
  if (fromRaw && !dependsOnFields) return [stamp, fields ?? null, inherited ?? null, fromRaw];
  if (inherited) return [stamp, fields ?? null, inherited];
  return fields ? [stamp, fields] : [stamp];
}

/** Kept values are passed with every job, so their stamp is never compared. */
export const keptResultOf = (kept: Fields): CachedResult => [0, kept];

function omit(fields: Fields | undefined, names: readonly string[]): Fields | undefined {
  const rest = Object.entries(fields ?? {}).filter(([name]) => !names.includes(name));
  return rest.length > 0 ? Object.fromEntries(rest) : undefined;
}

/** What the miner would give now, if the earlier result tells that without a read. */
export function reuseResult(
  input: MinerInput,
  cached: CachedResult,
  stored: StoredRecord,
): CleanResult | undefined {
  const { minerSet, loaded } = input;
  const [stamp, fields, inherited, fromRaw = []] = cached;
  const errors = stored.errors
    .filter(({ miner }) => miner === loaded.name)
    .map(({ message }) => message);
  const raw = stored.raw[loaded.name];
  const result = { fields: fields ?? undefined, inherited: inherited ?? undefined, raw, errors };
  const matches = (minerStamp: number): boolean =>
    stamp === stampOf(input, minerStamp, errors.length > 0);
  const redone = (own: CleanResult): CleanResult | undefined =>
    fitsTypes(own.fields, minerSet.fields) && fitsTypes(own.inherited, minerSet.fields)
      ? withDeclaredFields(own, own, minerSet, loaded.from)
      : undefined;

  if (matches(loaded.stamps.anyFields))
    return redone({ ...result, fields: omit(result.fields, fromRaw) });
  const released = loaded.ignoresFields
    ? loaded.stamps.firstRelease.find((candidate) => matches(candidate.stamp))
    : undefined;
  if (released) {
    // That release did not note what the declared fields took, so their part cannot be undone.
    const dependsOnFields = released.declared.some(
      (name) => fields?.[name] !== undefined || errors.some((text) => text.startsWith(`${name}: `)),
    );
    return redone({ ...result, dependsOnFields });
  }
  return matches(loaded.stamps.theseFields) ? { ...result, dependsOnFields: true } : undefined;
}
