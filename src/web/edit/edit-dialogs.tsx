import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { counted, formatCount } from '../format/values.js';
import { useStore } from '../state/store.js';
import { Dialog } from '../widgets/dialog.js';
import { EditForm } from './edit-form.js';
import { editing, jobFor } from './editing.js';
import type { Editing } from './editing.js';
import { describePlaces, Outcomes } from './outcomes.js';
import { useJob } from './use-job.js';
import { noteAnswer, noteFault, undo } from './writes.js';

const close = (): void => editing.set(undefined);

/** A dry run. That of many files takes a while, so the user need not wait for its end. */
function Review({ target, changes, back }: Extract<Editing, { step: 'review' }>): VNode {
  const { count } = target;
  const state = useJob(jobFor(target, changes, true));
  const { answer, fault, done } = state;
  const confirm = useRef<HTMLButtonElement>(null);
  useLayoutEffect(() => confirm.current?.focus(), []);
  const places = answer?.changed ? `: ${describePlaces(answer.scribes)}` : '';
  const failures = answer?.failed ? ` ${formatCount(answer.failed)} would fail.` : '';
  return (
    <Dialog title={`Review the edit of ${counted(count, 'file')}`} class="wide" onClose={close}>
      <div class="dialog-body">
        <p role="status" aria-busy={!answer && !fault}>
          {answer
            ? `${counted(answer.changed, 'file')} will change${places}.${failures}`
            : !fault && `Checked ${formatCount(done)} of ${formatCount(count)}…`}
        </p>
        <Outcomes state={state} count={count} />
      </div>
      <div class="dialog-foot">
        <p class="quiet">Nothing is written yet.</p>
        <button type="button" class="button" onClick={() => editing.set(back)}>
          {back ? 'Back' : 'Cancel'}
        </button>
        <button
          ref={confirm}
          type="button"
          class="button primary"
          disabled={Boolean(fault) || answer?.changed === 0}
          // The Enter that is still held, or the second half of a double click, was meant for the form.
          onKeyDown={(event) => event.repeat && event.key === 'Enter' && event.preventDefault()}
          onClick={({ detail: clicks }) =>
            clicks < 2 && editing.set({ step: 'write', job: jobFor(target, changes), count })
          }
        >
          Write
        </button>
      </div>
    </Dialog>
  );
}

/** An edit or an undo as it runs. It stays open only if there is a failure to read. */
function Writing({ job, count }: Extract<Editing, { step: 'write' }>): VNode {
  const state = useJob(job, {
    onAnswer(answer) {
      noteAnswer(job, answer);
      if (answer.failed === 0) close();
    },
    onFault: (fault) => noteFault(job, fault),
  });
  const { answer, fault, done, total = count } = state;
  const isOver = Boolean(answer ?? fault);
  const title = `${job.path === 'undo' ? 'Undoing the edit of' : 'Writing'} ${counted(count, 'file')}`;
  return (
    <Dialog
      title={isOver ? 'Not all files were written' : title}
      class="wide"
      onClose={isOver ? close : undefined}
    >
      <div class="dialog-body">
        <p role="status" aria-busy={!isOver}>
          {answer
            ? `${counted(answer.changed, 'file')} changed, and ${formatCount(answer.failed)} failed.`
            : `${formatCount(done)} of ${formatCount(total)} done`}
        </p>
        <Outcomes state={state} count={count} />
      </div>
      {isOver && (
        <div class="dialog-foot">
          {job.path === 'edits' && answer?.edit !== undefined && (
            <button
              type="button"
              class="button"
              onClick={() => {
                close();
                undo();
              }}
            >
              Undo
            </button>
          )}
          <button type="button" class="button primary" onClick={close}>
            Done
          </button>
        </div>
      )}
    </Dialog>
  );
}

export function EditDialogs(): VNode | null {
  const now = useStore(editing);
  // Signing in again draws the page anew, which must not write the same edit once more.
  useLayoutEffect(() => close, []);
  if (now?.step === 'form') return <EditForm {...now} />;
  if (now?.step === 'review') return <Review {...now} />;
  return now ? <Writing key={now.job} {...now} /> : null;
}
