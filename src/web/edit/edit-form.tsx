import type { VNode } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';
import type { FileRecord } from '../../model/record.js';
import { status } from '../api/connection.js';
import { route } from '../api/request.js';
import { useAnswer } from '../api/use-answer.js';
import { nameOf } from '../format/files.js';
import { counted, formatValue, inFieldOrder, labelOf } from '../format/values.js';
import { reportFault } from '../state/notice.js';
import { Dialog } from '../widgets/dialog.js';
import { changesOf, draftOf, PLAIN_FIELDS } from './changes.js';
import type { Draft } from './changes.js';
import { editing, jobFor } from './editing.js';
import type { Editing } from './editing.js';
import { TagOffers } from './tag-offers.js';
import { writeOne } from './writes.js';

const RATINGS = [1, 2, 3, 4, 5, -1];

export function EditForm(form: Extract<Editing, { step: 'form' }>): VNode {
  const { target, focus } = form;
  const isOne = target.count === 1;
  const id = isOne ? target.ids?.[0] : undefined;
  const url = id === undefined ? undefined : route(`files/${id}`);
  const { answer: record } = useAnswer<FileRecord>(url, () => false);
  const fields = record?.fields;
  const before = draftOf(fields);
  const [typed, setTyped] = useState(form.typed);
  const draft = { ...before, ...typed };
  const [fault, setFault] = useState<string>();
  const [isSaving, setSaving] = useState(false);
  const changes = changesOf(draft, before);
  const close = (): void => editing.set(undefined);
  const others = inFieldOrder(Object.keys(status.value?.fields ?? {})).filter(
    (name) => ![...PLAIN_FIELDS, 'tags'].includes(name),
  );

  function change(name: keyof Draft, value: string): void {
    setTyped((old) => ({ ...old, [name]: value }));
    document.getElementById(`edit-${name}`)?.focus();
  }
  useLayoutEffect(() => document.getElementById(`edit-${focus}`)?.focus(), []);

  const input = (name: keyof Draft): object => ({
    id: `edit-${name}`,
    value: draft[name],
    autocomplete: 'off',
    onInput: ({ currentTarget }: Event) => change(name, (currentTarget as HTMLInputElement).value),
  });
  const unchanged = fields ? undefined : 'Leave as it is';

  function submit(event: Event): void {
    event.preventDefault();
    if (changes.set.length + changes.unset.length === 0) return close();
    if (!isOne) return editing.set({ step: 'review', target, changes, back: { ...form, typed } });
    setSaving(true);
    // By the time of the answer, the user may have closed this form and opened another.
    const opened = editing.value;
    writeOne(jobFor(target, changes)).then(
      () => editing.value === opened && close(),
      (error: Error) => {
        if (editing.value !== opened) return reportFault(error);
        setFault(error.message);
        setSaving(false);
      },
    );
  }

  return (
    <Dialog
      title={`Edit ${record ? nameOf(record.path) : counted(target.count, 'file')}`}
      onClose={close}
    >
      <form onSubmit={submit}>
        <div class="dialog-body edit-form">
          <label for="edit-addTags">Add tags</label>
          <input {...input('addTags')} placeholder="Separate them with commas" />
          <TagOffers
            typed={draft.addTags}
            except={fields?.tags}
            onPick={(text) => change('addTags', text)}
          />
          <label for="edit-removeTags">Remove tags</label>
          <input {...input('removeTags')} />
          {fields && (
            <TagOffers
              typed={draft.removeTags}
              among={fields.tags ?? []}
              onPick={(text) => change('removeTags', text)}
            />
          )}
          <label for="edit-rating">Rating</label>
          <select {...input('rating')}>
            <option value="">{unchanged ?? 'None'}</option>
            {!fields && <option value="0">None</option>}
            {[...new Set([...RATINGS, fields?.rating ?? 1])].map((stars) => (
              <option value={stars}>{formatValue('rating', stars)}</option>
            ))}
          </select>
          <label for="edit-title">Title</label>
          <input {...input('title')} placeholder={unchanged} />
          <label for="edit-description">Description</label>
          <textarea {...input('description')} rows={2} placeholder={unchanged} />
          <label for="edit-date">Date</label>
          <input {...input('date')} placeholder={unchanged} aria-describedby="date-hint" />
          <p id="date-hint" class="hint">
            Such as 2019, 2019-06-02 or 2019-06-02T17:41. To correct a clock, +1h30m or -2d.
          </p>
          <select {...input('otherField')} aria-label="Another field">
            <option value="">Another field</option>
            {others.map((name) => (
              <option value={name}>{labelOf(name)}</option>
            ))}
          </select>
          <input
            {...input('otherValue')}
            aria-label="Its value"
            disabled={!draft.otherField}
            placeholder={draft.otherField && 'Leave empty to remove it'}
          />
        </div>
        <div class="dialog-foot">
          <p class="fault" role="alert">
            {fault}
          </p>
          <button type="button" class="button" onClick={close}>
            Cancel
          </button>
          <button class="button primary" disabled={isSaving}>
            {isOne ? 'Save' : 'Review'}
          </button>
        </div>
      </form>
    </Dialog>
  );
}
