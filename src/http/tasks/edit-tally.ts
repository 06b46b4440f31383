import type { EditResult } from '../../edit/result.js';
import { LIMITS } from '../limits.js';
import type { EditAnswer, EditLine, FileOutcome } from '../messages.js';

/** Sums up an edit as its files are done, and reports each. It keeps only so many of them. */
export class EditTally {
  readonly answer: EditAnswer;
  readonly #report: (line: EditLine) => void;
  #done = 0;

  constructor(total: number, report: (line: EditLine) => void) {
    this.answer = { total, changed: 0, failed: 0, scribes: {}, files: [] };
    this.#report = report;
  }

  add(
    { path, writes, old, notes, errors }: EditResult,
    id?: number,
    isChanged = writes.length > 0,
  ): void {
    const { answer } = this;
    const faults = errors.map(({ code, message }) => ({ code, message }));
    const file: FileOutcome = { id, path, writes, old, notes, errors: faults };
    answer.total = Math.max(answer.total, ++this.#done);
    if (isChanged) answer.changed++;
    if (errors.length > 0) answer.failed++;
    for (const scribe of new Set(writes.map((write) => write.scribe)))
      answer.scribes[scribe] = (answer.scribes[scribe] ?? 0) + 1;
    const isListed =
      errors.length > 0
        ? answer.failed <= LIMITS.failedFiles
        : this.#done - answer.failed <= LIMITS.otherFiles;
    if (isListed) answer.files.push(file);
    this.#report({ progress: { done: this.#done, total: answer.total }, file });
  }
}
