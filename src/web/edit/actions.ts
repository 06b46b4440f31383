/** Starts edits. One file is written at once; several only after the user has seen what will be written. */
import type { EditAnswer, EditRequest } from '../../http/messages.js';
import type { Fields } from '../../model/fields.js';
import type { FileRecord } from '../../model/record.js';
import { refreshAll } from '../api/connection.js';
import { runJob } from '../api/edits.js';
import type { Job } from '../api/edits.js';
import { ask, asRequestError, route } from '../api/request.js';
import { nameOf } from '../format/files.js';
import { counted } from '../format/values.js';
import { notice } from '../state/notice.js';
import { Store } from '../state/store.js';
import { ratingChanges } from './changes.js';
import type { Changes, Draft } from './changes.js';
import { keepMatching } from './keep-matching.js';

export type Target = Pick<EditRequest, 'ids' | 'query' | 'except' | 'expect'> & { count: number };

export type Editing =
  | { step: 'form'; target: Target; focus: keyof Draft; fields?: Fields; draft?: Draft }
  | { step: 'review'; target: Target; changes: Changes; back?: Editing }
  | { step: 'write'; job: Job; count: number };

const NOTHING_TO_UNDO = 'This page has no edit left to undo. For earlier ones, run: metamine undo';

export const editing = new Store<Editing | undefined>(undefined);

/** The edits of this page that are not undone, the last one last. */
const history: { edit: number; count: number }[] = [];

/** Keys may come faster than answers, and the last rating must win, or be the one that is undone. */
let queue: Promise<unknown> = Promise.resolve();

export const jobFor = ({ count, ...files }: Target, changes: Changes, dryRun?: true): Job => ({
  path: 'edits',
  body: { ...files, ...changes, dryRun },
});

function inTurn(task: () => Promise<void>): Promise<void> {
  const result = queue.then(task, task);
  queue = result;
  return result;
}

export function undo(): void {
  inTurn(async () => {
    const last = history.at(-1);
    if (!last) return notice.set({ text: NOTHING_TO_UNDO });
    const job: Job = { path: 'undo', body: { edit: last.edit } };
    if (last.count > 1) editing.set({ step: 'write', job, count: last.count });
    else await runAtOnce(job);
  }).catch(report);
}

/** Notes a job that has ended, and says how it went. */
export function finish(job: Job, { edit, changed, failed, files }: EditAnswer): void {
  if (job.path === 'edits' && edit !== undefined) history.push({ edit, count: changed });
  if (job.path === 'undo' && history.at(-1)?.edit === job.body.edit) history.pop();
  refreshAll();
  void keepMatching();
  const [first] = files;
  const what =
    changed === 1 && files.length === 1 && first ? nameOf(first.path) : counted(changed, 'file');
  const done = job.path === 'undo' ? `Restored ${what}.` : `Saved ${what}.`;
  const notes = files.length === 1 ? first?.notes : undefined;
  const text = [changed > 0 ? done : 'Nothing had to change.', ...(notes ?? [])].join(' ');
  const canUndo = job.path === 'edits' && edit !== undefined;
  const action = canUndo ? { label: 'Undo', run: undo } : undefined;
  notice.set(failed === 0 ? { text, action } : undefined);
}

function report(error: unknown): void {
  notice.set({ text: (error as Error).message, isFault: true });
}

async function runAtOnce(job: Job): Promise<void> {
  const answer = await runJob(job).catch((error: unknown) => Promise.reject(asRequestError(error)));
  finish(job, answer);
  const faults = answer.files.flatMap(({ errors }) => errors.map(({ message }) => message));
  if (faults.length > 0) throw new Error(faults.join(' '));
}

/** Fails with the reason if the file was not written. */
export const writeOne = (job: Job): Promise<void> => inTurn(() => runAtOnce(job));

export function rate(target: Target, stars: number): void {
  const changes = ratingChanges(stars);
  if (target.count > 1) editing.set({ step: 'review', target, changes });
  else void writeOne(jobFor(target, changes)).catch(report);
}

export function editFile({ id, fields }: FileRecord, focus: keyof Draft = 'addTags'): void {
  editing.set({ step: 'form', target: { ids: [id], count: 1 }, focus, fields });
}

export function edit(target: Target, focus: keyof Draft): void {
  const [id, second] = target.ids ?? [];
  if (id === undefined || second !== undefined) return editing.set({ step: 'form', target, focus });
  ask<FileRecord>(route(`files/${id}`)).then(
    (record) => editFile(record, focus),
    (error: unknown) => report(asRequestError(error)),
  );
}
