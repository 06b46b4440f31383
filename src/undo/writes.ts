/** Takes back the writes to one file: exactly where it can, and else field by field. */
import type { Writing } from '../edit/companions.js';
import { faultAt } from '../edit/result.js';
import type { EditResult } from '../edit/result.js';
import { companionStep, oldValuesOf } from '../edit/write-step.js';
import { nameOf } from '../fs/paths.js';
import type { WriteStep } from '../journal/format.js';
import type { RecordedWrite } from '../journal/reader.js';
import type { TagChange } from '../model/scribe.js';
import { EffectReverser } from './effects.js';
import type { Reversal } from './effects.js';
import { undoFields } from './fields.js';
import type { WriteParts } from './fields.js';
import { LeftAlone } from './left-alone.js';

const reversed = (changes: TagChange[] = []): TagChange[] =>
  changes.map(({ tag, old, new: now }) => ({ tag, old: now, new: old }));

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
      tagPaths: step.tagPaths,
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
    const [alsoChanged, tags] = [reversed(step.done?.alsoChanged), reversed(step.done?.tags)];
    await (journal?.step(reverse, work, { alsoChanged, tags }) ?? work());
    if (paths.size > 0) {
      made.push(reverse);
      const write = { scribe: step.place, changes: step.old, paths: [...paths] };
      result.writes.push(alsoChanged.length > 0 ? { ...write, alsoChanged } : write);
    }
    const isOutsideEffects = step.hasOwnMeans && !(dryRun && paths.size > 0);
    if (step.miner !== undefined && (changed || isOutsideEffects))
      made.push(...(await undoFields(step, result, this.#parts, this.#writing)));
    else if (changed)
      throw new LeftAlone(result.path, `${nameOf(changed.path)} was changed since, and stays`);
    else if (step.hasOwnMeans && step.effects.length === 0)
      throw new LeftAlone(result.path, `no miner reads what ${step.scribe} wrote, so it stays`);
  }
}
