/** Takes back a write whose place has changed since, or that a scribe made by its own means. */
import { lstat } from 'node:fs/promises';
import type { Writing } from '../edit/companions.js';
import type { EditResult } from '../edit/result.js';
import { ScribeRunner } from '../edit/scribe-runner.js';
import type { WriteOutcome } from '../edit/scribe-runner.js';
import { canWrite } from '../edit/scribes.js';
import type { LoadedScribe } from '../edit/scribes.js';
import { osPath } from '../fs/paths.js';
import type { WriteStep } from '../journal/format.js';
import type { RecordedWrite } from '../journal/reader.js';
import { isSame, listOf, shown, valueIn, without } from '../model/changes.js';
import { codeOf, MetamineError } from '../model/errors.js';
import type { FieldValue } from '../model/fields.js';
import type { Limits } from '../model/limits.js';
import type { FieldChanges, TagChange } from '../model/scribe.js';
import type { Inspector } from '../workspace/inspector.js';
import { LeftAlone } from './left-alone.js';

export interface WriteParts {
  inspector: Inspector;
  scribes: () => Promise<LoadedScribe[]>;
  limits: Limits;
}

const POSITION = ['latitude', 'longitude'];

/** A blank, which stops inheritance, is read as no value. */
const asRead = (value: FieldValue | null | undefined): FieldValue | null =>
  value === '' ? null : (value ?? null);

/** The old values of the fields that are still as the step left them. The others are named. */
function restorable(
  step: RecordedWrite,
  now: (field: string) => FieldValue | null,
  result: EditResult,
): FieldChanges {
  const isOpen = (field: string): boolean => !isSame(now(field), asRead(step.old[field]));
  const fields = Object.keys(step.new).filter(isOpen);
  const changed = fields.filter((field) => !isSame(now(field), asRead(step.new[field])));
  // Half of an old position beside half of a new one would be a third place.
  if (changed.some((field) => POSITION.includes(field)))
    changed.push(...fields.filter((field) => POSITION.includes(field) && !changed.includes(field)));
  for (const field of changed) {
    const cause = `it was changed since and stays ${shown(now(field))}`;
    result.errors.push(
      new LeftAlone(
        result.path,
        `${field}: ${cause}; before the edit it was ${shown(step.old[field])}`,
      ),
    );
  }
  const restored = fields.filter((field) => !changed.includes(field));
  return Object.fromEntries(restored.map((field) => [field, step.old[field] ?? null]));
}

/** Gives the writes that it made. */
export async function undoFields(
  step: RecordedWrite,
  result: EditResult,
  { inspector, scribes, limits }: WriteParts,
  writing: Writing,
): Promise<WriteStep[]> {
  const { path } = result;
  const stats = await lstat(osPath(path));
  inspector.refresh();
  const file = await inspector.inspect(path);
  const { mineWith } = inspector;
  const runner = new ScribeRunner(file, stats, { limits, mineWith, ...writing });
  const scribe = (await scribes()).find(
    (one) =>
      one.name === step.scribe &&
      one.miner === step.miner &&
      Object.keys(step.new).every((field) => canWrite(one, field)) &&
      runner.accepts(one),
  );
  if (!scribe)
    throw new MetamineError(
      'READ_ONLY',
      `the ${step.scribe} scribe is off, or no longer takes this file`,
    );
  const held = file.offers.find(({ miner, inherited }) => miner === step.miner && !inherited);
  const now = (field: string): FieldValue | null => valueIn(held?.fields, field) ?? null;
  const changes = { ...restorable(step, now, result) };
  if (Object.keys(changes).length === 0) return [];
  const added = 'tags' in changes ? without(listOf(step.new.tags), listOf(changes.tags)) : [];
  // A tag that was removed took along the paths that end in it.
  const regained = 'tags' in changes ? without(step.tagPaths ?? [], listOf(now('tag_paths'))) : [];
  const lostPaths = regained.filter((one) =>
    listOf(changes.tags).some((tag) => `/${one}`.endsWith(`/${tag}`)),
  );
  if (lostPaths.length > 0 && !('tag_paths' in step.new))
    changes.tag_paths = [...listOf(now('tag_paths')), ...lostPaths];
  const write = (tagsToRestore?: TagChange[]): Promise<WriteOutcome> =>
    runner.write(scribe, changes, {
      dropsTag: (tag) => without([tag], added).length === 0,
      isChosen: step.isChosen ?? false,
      shiftedFrom: step.isShift && 'date' in changes ? String(now('date')) : undefined,
      tagsToRestore,
    });
  // The very tags are better than the fields, which may go to other tags than they came from.
  const { tags, alsoChanged: neighbours = [] } = step.done ?? {};
  const outcome = await write(tags).catch((error: unknown) => {
    if (!tags || codeOf(error) !== 'BAD_INPUT') throw error;
    return write();
  });
  const { paths = [], kept, alsoChanged } = outcome;
  const made = { scribe: scribe.reportedAs, changes, paths };
  result.writes.push(alsoChanged.length > 0 ? { ...made, alsoChanged } : made);
  for (const [field, cause] of kept) result.errors.push(new LeftAlone(path, `${field}: ${cause}`));
  for (const { tag, old } of neighbours) {
    if (old === null) continue;
    if (alsoChanged.some((one) => one.tag === tag && isSame(one.new, old))) continue;
    const cause = `${tag} is not put back, as the file was changed since`;
    result.errors.push(new LeftAlone(path, `${cause}; it was ${JSON.stringify(old)}`));
  }
  return runner.steps;
}
