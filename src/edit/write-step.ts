/** Describes a scribe's write for the journal. */
import type { Stats } from 'node:fs';
import { fingerprintOf } from '../fs/fingerprint.js';
import { statusOf } from '../fs/listing.js';
import type { ValueChange, WriteStep } from '../journal/format.js';
import { asOneEdit } from '../journal/writer.js';
import type { JournalWriter } from '../journal/writer.js';
import { listOf, valueIn } from '../model/changes.js';
import type { Fields } from '../model/fields.js';
import type { FieldChanges } from '../model/scribe.js';
import type { Inspected } from '../workspace/inspector.js';
import type { LoadedScribe } from './scribes.js';
import { SourceValues } from './source-values.js';

/** What `fields` has for each of `names`, or null. */
export const valuesOf = (fields: Fields | undefined, names: string[]): FieldChanges =>
  Object.fromEntries(names.map((name) => [name, valueIn(fields, name) ?? null]));

export const changesBetween = (old: FieldChanges, fresh: FieldChanges): ValueChange[] =>
  Object.entries(fresh).map(([field, value]) => ({ field, old: old[field] ?? null, new: value }));

/** Each field's value before the first of the steps and after the last. */
export function shownChanges(steps: readonly WriteStep[]): ValueChange[] {
  const changes = new Map<string, ValueChange>();
  for (const change of steps.flatMap(({ shown }) => shown))
    changes.set(change.field, { ...(changes.get(change.field) ?? change), new: change.new });
  return [...changes.values()];
}

export const oldValuesOf = (steps: readonly WriteStep[]): FieldChanges =>
  Object.fromEntries(shownChanges(steps).map(({ field, old }) => [field, old]));

/** `earlier` is what was written since the file was inspected. */
export function scribeStep(
  file: Inspected,
  seen: Stats,
  earlier: readonly WriteStep[],
  { name, reportedAs, miner, scribe }: LoadedScribe,
  changes: FieldChanges,
): WriteStep {
  const sources = new SourceValues(file, []);
  for (const step of earlier) if (step.miner) sources.note(step.miner, step.new);
  const fields = Object.keys(changes);
  const merged = (): FieldChanges =>
    Object.fromEntries(fields.map((field) => [field, sources.valueOf(field) ?? null]));
  const place = sources.own(miner);
  const [old, before] = [valuesOf(place?.fields, fields), merged()];
  const paths = 'tags' in changes ? valueIn(place?.fields, 'tag_paths') : undefined;
  const tagPaths = paths === undefined ? undefined : listOf(paths);
  sources.note(miner, changes);
  return {
    kind: 'write',
    path: file.record.path,
    file: fingerprintOf(seen),
    scribe: name,
    place: reportedAs,
    miner: place && miner,
    old,
    new: changes,
    shown: changesBetween(before, place ? merged() : changes),
    tagPaths,
    hasOwnMeans: !scribe.rehearses || undefined,
  };
}

/** For companions that are written directly, and can be put back only as a whole. */
export function companionStep(
  path: string,
  scribe: string,
  old: FieldChanges = {},
  changes: FieldChanges = {},
): WriteStep {
  const stats = statusOf(path);
  const [file, shown] = [stats && fingerprintOf(stats), changesBetween(old, changes)];
  return { kind: 'write', path, file, scribe, place: scribe, old, new: changes, shown };
}

/** Runs `work` as an edit of one step. */
export function asOneStep(
  index: string,
  step: WriteStep,
  work: (journal: JournalWriter | undefined) => Promise<unknown>,
): Promise<unknown> {
  return asOneEdit(index, 'set', {}, async (journal) => journal?.step(step, () => work(journal)));
}
