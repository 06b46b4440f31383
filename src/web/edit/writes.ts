/** The edits that this page has written, in their order, and the undoing of them. */
import type { EditAnswer } from '../../http/messages.js';
import { refreshAll } from '../api/connection.js';
import { runJob } from '../api/edits.js';
import type { Job } from '../api/edits.js';
import { asRequestError, RequestError } from '../api/request.js';
import { nameOf } from '../format/files.js';
import { counted } from '../format/values.js';
import { notice, reportFault } from '../state/notice.js';
import { editing } from './editing.js';

const NOTHING_TO_UNDO = 'This page has no edit left to undo. For earlier ones, run: metamine undo';

/** Those that are not undone, the last one last. */
const written: { edit: number; count: number }[] = [];

/** Keys may come faster than answers, and the last rating must win, or be the one that is undone. */
let queue: Promise<unknown> = Promise.resolve();

function inTurn(task: () => Promise<void>): Promise<void> {
  const result = queue.then(task, task);
  queue = result;
  return result;
}

function forgetUndone(job: Job): void {
  if (job.path === 'undo' && written.at(-1)?.edit === job.body.edit) written.pop();
}

/** Notes a job that has ended, and says how it went. */
export function noteAnswer(job: Job, { edit, changed, failed, files }: EditAnswer): void {
  const canUndo = job.path === 'edits' && edit !== undefined;
  if (canUndo) written.push({ edit, count: changed });
  forgetUndone(job);
  refreshAll();
  const only = files.length === 1 ? files[0] : undefined;
  const what = only ? nameOf(only.path) : counted(changed, 'file');
  const done = job.path === 'undo' ? `Restored ${what}.` : `Saved ${what}.`;
  const text = [changed > 0 ? done : 'Nothing had to change.', ...(only?.notes ?? [])].join(' ');
  const action = canUndo ? { label: 'Undo', run: undo } : undefined;
  notice.set(failed === 0 ? { text, action } : undefined);
}

/** An undo that is refused, as after `metamine undo`, must not bar the way to the edits before it. */
export function noteFault(job: Job, { status }: RequestError): void {
  if (status === 400 || status === 404 || status === 409) forgetUndone(job);
}

async function runAtOnce(job: Job): Promise<void> {
  const answer = await runJob(job).catch((error: unknown) => {
    const fault = asRequestError(error);
    noteFault(job, fault);
    throw fault;
  });
  noteAnswer(job, answer);
  const faults = answer.files.flatMap(({ errors }) => errors);
  const message = faults.map((fault) => fault.message).join(' ');
  if (faults[0]) throw new RequestError({ code: faults[0].code, message });
}

/** Fails with the reason if the file was not written. */
export const writeOne = (job: Job): Promise<void> => inTurn(() => runAtOnce(job));

export function undo(): void {
  inTurn(async () => {
    if (editing.value?.step === 'write') return;
    const last = written.at(-1);
    if (!last) return notice.set({ text: NOTHING_TO_UNDO });
    const job: Job = { path: 'undo', body: { edit: last.edit } };
    if (last.count > 1) editing.set({ step: 'write', job, count: last.count });
    else await runAtOnce(job);
  }).catch(reportFault);
}
