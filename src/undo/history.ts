/** The journal as people and programs see it. */
import type { IndexOptions } from '../config/config.js';
import type { CompanionMove } from '../edit/companion-moves.js';
import { shownChanges } from '../edit/write-step.js';
import { fingerprintOf, isSameFile } from '../fs/fingerprint.js';
import type { Fingerprint } from '../fs/fingerprint.js';
import { statusOf } from '../fs/listing.js';
import { isWithin } from '../fs/paths.js';
import { expandPath, realPathOf } from '../fs/resolve-path.js';
import type { EditCommand, ValueChange } from '../journal/format.js';
import { readEdits } from '../journal/reader.js';
import type { RecordedEdit, RecordedStep, RecordedWrite } from '../journal/reader.js';
import type { TagChange } from '../model/scribe.js';

export interface HistoryOptions extends IndexOptions {
  /** Only what was done to this file, also under earlier names, or to this folder and all below it. */
  file?: string;
  /** The most edits to give. */
  limit?: number;
}

/** What an edit wrote for one file or folder, under the path that it had then. */
export interface HistoryFile {
  path: string;
  changes: ValueChange[];
  /** Where it wrote, as `FieldWrite.scribe` says it. */
  places: string[];
  alsoChanged: TagChange[];
}

export interface HistoryEntry {
  number: number;
  /** When it began, in ISO 8601. */
  time: string;
  command: EditCommand;
  /** A `stopped` edit was interrupted or killed, so its last file may not have been written. */
  state: 'done' | 'running' | 'stopped';
  /** For an undo, the edit that it took back. */
  undoes?: number;
  undoneBy?: number;
  files: HistoryFile[];
  moves: { from: string; to: string; companions: CompanionMove[] }[];
}

function entryOf(edit: RecordedEdit, steps: RecordedStep[]): HistoryEntry {
  const { number, time, command, undoes, ending } = edit;
  const byPath = new Map<string, RecordedWrite[]>();
  const moves: HistoryEntry['moves'] = [];
  for (const step of steps) {
    if (step.kind === 'move') {
      const companions = step.companions.map(({ from, to, shared }) => ({ from, to, shared }));
      moves.push({ from: step.from, to: step.to, companions });
    } else if (!byPath.get(step.path)?.push(step)) byPath.set(step.path, [step]);
  }
  const files = [...byPath].map(([path, writes]) => ({
    path,
    changes: shownChanges(writes),
    places: [...new Set(writes.map(({ place }) => place))],
    alsoChanged: writes.flatMap(({ done }) => done?.alsoChanged ?? []),
  }));
  const state = ending === 'running' || ending === 'stopped' ? ending : 'done';
  return { number, time, command, state, undoes, undoneBy: edit.undoneBy?.number, files, moves };
}

/** Gives the test of whether a step concerns a file. It must see every step, the latest first. */
function following(given: string): (step: RecordedStep) => boolean {
  let path = realPathOf(expandPath(given));
  const stats = statusOf(path);
  let file: Fingerprint | undefined = stats?.isFile() ? fingerprintOf(stats) : undefined;
  return (step) => {
    const after = step.done?.file;
    const where = step.kind === 'move' ? step.to : step.path;
    // Another program may have renamed it since.
    if (file && after && isSameFile(file, after)) [path, file] = [where, step.file];
    if (step.kind === 'write') return isWithin(step.path, path);
    if (!isWithin(path, step.to)) return isWithin(step.to, path) || isWithin(step.from, path);
    path = step.from + path.slice(step.to.length);
    return true;
  };
}

export async function* history(
  index: string,
  { file, limit = Infinity }: HistoryOptions,
): AsyncGenerator<HistoryEntry> {
  const concerns = file === undefined ? undefined : following(file);
  let count = 0;
  for await (const edit of readEdits(index)) {
    if (count >= limit) return;
    const steps = concerns ? edit.steps.toReversed().filter(concerns).reverse() : edit.steps;
    if (concerns && steps.length === 0) continue;
    count++;
    yield entryOf(edit, steps);
  }
}
