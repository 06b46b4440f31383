/** Takes back the writes to one file: exactly where it can, and else field by field. */
import { lstat } from 'node:fs/promises';
import type { Writing } from '../edit/companions.js';
import { faultAt } from '../edit/result.js';
import type { EditResult } from '../edit/result.js';
import { ScribeRunner } from '../edit/scribe-runner.js';
import { canWrite } from '../edit/scribes.js';
import type { LoadedScribe } from '../edit/scribes.js';
import { companionStep, oldValuesOf } from '../edit/write-step.js';
import { nameOf, osPath } from '../fs/paths.js';
import type { WriteStep } from '../journal/format.js';
import type { RecordedWrite } from '../journal/reader.js';
import { isSame, listOf, shown, valueIn, without } from '../model/changes.js';
import { MetamineError } from '../model/errors.js';
import type { FieldValue } from '../model/fields.js';
import type { Limits } from '../model/limits.js';
import type { FieldChanges } from '../model/scribe.js';
import type { Inspector } from '../workspace/inspector.js';
import { EffectReverser } from './effects.js';
import type { Reversal } from './effects.js';

/** What an undo leaves on purpose. Trying again would not help, as it may with other errors. */
export class LeftAlone extends MetamineError {
  constructor(path: string, cause: string) {
    super('CONFLICT', `${path}: ${cause}`);
  }
}

export interface WriteParts {
  inspector: Inspector;
  scribes: () => Promise<LoadedScribe[]>;
  limits: Limits;
}

const POSITION = ['latitude', 'longitude'];

/** A blank, which stops inheritance, is read as no value. */
const asRead = (value: FieldValue | null | undefined): FieldValue | null =>
  value === '' ? null : (value ?? null);

export class WriteUndoer {
  readonly #parts: WriteParts;
  readonly #writing: Writing;
  readonly #reverser: EffectReverser;

  constructor(parts: WriteParts, bytesFile: string, writing: Writing) {
    this.#parts = parts;
    this.#writing = writing;
    this.#reverser = new EffectReverser(bytesFile, writing);
  }

  /** `steps` has the latest first. The caller holds the lock of the folder. */
  async undo(steps: readonly RecordedWrite[], result: EditResult): Promise<void> {
    const made: WriteStep[] = [];
    for (const step of steps) {
      await this.#undoStep(step, result, made).catch((error: unknown) =>
        result.errors.push(error instanceof LeftAlone ? error : faultAt(result.path, error)),
      );
    }
    if (made.length > 0) result.old = oldValuesOf(made);
  }

  async #undoStep(step: RecordedWrite, result: EditResult, made: WriteStep[]): Promise<void> {
    const { journal, dryRun } = this.#writing;
    const reverse: WriteStep = {
      ...companionStep(result.path, step.scribe, step.new, step.old),
      place: step.place,
      miner: step.miner,
      isChosen: step.isChosen,
      isShift: step.isShift,
      shown: step.shown.map(({ field, old, new: now }) => ({ field, old: now, new: old })),
    };
    const paths = new Set<string>();
    let changed: Reversal | undefined;
    const work = async (): Promise<void> => {
      for (const effect of step.effects.toReversed()) {
        const reversal = await this.#reverser.prepare(effect, step.path, result.path);
        if (reversal.state === 'changed') changed = reversal;
        if (reversal.state !== 'as left') continue;
        await reversal.run();
        paths.add(reversal.path);
      }
    };
    const neighbours = step.done?.alsoChanged ?? [];
    const alsoChanged = neighbours.map(({ tag, old, new: now }) => ({ tag, old: now, new: old }));
    await (journal?.step(reverse, work, alsoChanged) ?? work());
    if (paths.size > 0) {
      made.push(reverse);
      const write = { scribe: step.place, changes: step.old, paths: [...paths] };
      result.writes.push(alsoChanged.length > 0 ? { ...write, alsoChanged } : write);
    }
    const isOutsideEffects = step.hasOwnMeans && !(dryRun && paths.size > 0);
    if (step.miner !== undefined && (changed || isOutsideEffects))
      made.push(...(await this.#undoFields(step, result)));
    else if (changed)
      throw new LeftAlone(result.path, `${nameOf(changed.path)} was changed since, and stays`);
    else if (step.hasOwnMeans && step.effects.length === 0)
      throw new LeftAlone(result.path, `no miner reads what ${step.scribe} wrote, so it stays`);
  }

  /** The old values of the fields that are still as the step left them. The others are named. */
  #restorable(
    step: RecordedWrite,
    now: (field: string) => FieldValue | null,
    result: EditResult,
  ): FieldChanges {
    const isOpen = (field: string): boolean => !isSame(now(field), asRead(step.old[field]));
    const fields = Object.keys(step.new).filter(isOpen);
    const changed = fields.filter((field) => !isSame(now(field), asRead(step.new[field])));
    // Half of an old position beside half of a new one would be a third place.
    if (changed.some((field) => POSITION.includes(field)))
      changed.push(
        ...fields.filter((field) => POSITION.includes(field) && !changed.includes(field)),
      );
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

  async #undoFields(step: RecordedWrite, result: EditResult): Promise<WriteStep[]> {
    const { inspector, scribes, limits } = this.#parts;
    const { path } = result;
    const stats = await lstat(osPath(path));
    inspector.refresh();
    const file = await inspector.inspect(path);
    const { mineWith } = inspector;
    const runner = new ScribeRunner(file, stats, { limits, mineWith, ...this.#writing });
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
    const changes = this.#restorable(step, now, result);
    if (Object.keys(changes).length === 0) return [];
    const added = 'tags' in changes ? without(listOf(step.new.tags), listOf(changes.tags)) : [];
    const { paths, kept, alsoChanged } = await runner.write(scribe, changes, {
      dropsTag: (tag) => without([tag], added).length === 0,
      isChosen: step.isChosen ?? false,
      shiftedFrom: step.isShift && 'date' in changes ? String(now('date')) : undefined,
    });
    const write = { scribe: scribe.reportedAs, changes, paths: paths ?? [] };
    result.writes.push(alsoChanged.length > 0 ? { ...write, alsoChanged } : write);
    for (const [field, cause] of kept)
      result.errors.push(new LeftAlone(path, `${field}: ${cause}`));
    for (const { tag, old } of step.done?.alsoChanged ?? []) {
      if (alsoChanged.some((one) => one.tag === tag && isSame(one.new, old))) continue;
      const cause = `${tag} is not put back, as the file was changed since`;
      result.errors.push(new LeftAlone(path, `${cause}; it was ${JSON.stringify(old)}`));
    }
    return runner.steps;
  }
}
