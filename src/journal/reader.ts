/** Reads edits from the journal, also those that a kill or a power cut left unfinished. */
import { open, readFile } from 'node:fs/promises';
import { isLocked } from '../fs/lock.js';
import { unlessMissing } from '../fs/replace-file.js';
import { MetamineError } from '../model/errors.js';
import { editNumbers, filesOfEdit } from './folder.js';
import { JOURNAL_FORMAT } from './format.js';
import type { Done, Effect, Ending, Head, Line, MoveStep, WriteStep } from './format.js';

export type RecordedWrite = WriteStep & { effects: Effect[]; done?: Done };
export type RecordedMove = MoveStep & { done?: Done };
export type RecordedStep = RecordedWrite | RecordedMove;

export interface RecordedEdit extends Head {
  number: number;
  steps: RecordedStep[];
  ending: Ending | 'running';
  /** The undo that took it back, unless that was undone in turn. */
  undoneBy?: { number: number; ending: Ending };
  /** The lines that could not be read, counted from 1. */
  damagedLines: number[];
}

/** A last line without its end was cut short, so the change that it announces was never begun. */
function* linesOf(bytes: Buffer): Generator<Line | undefined> {
  for (let at = 0, end; (end = bytes.indexOf('\n', at)) >= 0; at = end + 1) {
    try {
      yield (JSON.parse(bytes.toString('utf8', at, end)) as Line | null) ?? undefined;
    } catch {
      yield undefined;
    }
  }
}

async function isRunning(file: string): Promise<boolean> {
  const handle = await unlessMissing(open(file));
  try {
    return handle !== undefined && isLocked(handle.fd);
  } finally {
    await handle?.close();
  }
}

function addLines(edit: RecordedEdit, lines: (Line | undefined)[]): void {
  let step: RecordedStep | undefined;
  for (const [at, line] of lines.entries()) {
    if (!line || line.kind === 'edit') {
      edit.damagedLines.push(at + 2);
      step = undefined;
    } else if (line.kind === 'end') edit.ending = line.ending;
    else if (line.kind === 'write') edit.steps.push((step = { ...line, effects: [] }));
    else if (line.kind === 'move') edit.steps.push((step = line));
    else if (!step) continue;
    else if (line.kind === 'done') step.done = line;
    else if (line.kind === 'failed') {
      if (line.made === 0) edit.steps.pop();
      else if (step.kind === 'write') step.effects.splice(line.made);
    } else if (step.kind === 'write') step.effects.push(line);
  }
}

async function readEdit(index: string, number: number): Promise<RecordedEdit | undefined> {
  const file = filesOfEdit(index, number).steps;
  const lines = [...linesOf((await unlessMissing(readFile(file))) ?? Buffer.alloc(0))];
  if (lines.length === 0) return undefined;
  const [head] = lines;
  if (head?.kind !== 'edit')
    throw new MetamineError('BAD_INPUT', `${file} is damaged; move it away to go on without it`);
  if (head.format !== JOURNAL_FORMAT) {
    const cause = `${file} has format ${head.format}, and this metamine reads format ${JOURNAL_FORMAT}`;
    throw new MetamineError('FORMAT_VERSION', `${cause}; install the version that wrote it`);
  }
  const edit: RecordedEdit = { ...head, number, steps: [], ending: 'stopped', damagedLines: [] };
  addLines(edit, lines.slice(1));
  if (lines.at(-1)?.kind !== 'end' && (await isRunning(file))) edit.ending = 'running';
  return edit;
}

/** Newest first, one at a time. */
export async function* readEdits(index: string): AsyncGenerator<RecordedEdit> {
  const undone = new Map<number, RecordedEdit['undoneBy']>();
  for (const number of editNumbers(index)) {
    const edit = await readEdit(index, number);
    if (!edit) continue;
    const { undoes, ending } = edit;
    edit.undoneBy = undone.get(number);
    const hasEnded = ending === 'whole' || ending === 'partial';
    if (undoes !== undefined && hasEnded && !edit.undoneBy && !undone.has(undoes))
      undone.set(undoes, { number, ending });
    yield edit;
  }
}
