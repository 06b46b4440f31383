/** The step that an edit is at, which decides the dialog that is shown. */
import type { EditRequest } from '../../http/messages.js';
import type { Job } from '../api/edits.js';
import { Store } from '../state/store.js';
import type { Changes, Draft } from './changes.js';

export type Target = Pick<EditRequest, 'ids' | 'query' | 'except' | 'expect'> & { count: number };

export type Editing =
  | { step: 'form'; target: Target; focus: keyof Draft; typed?: Partial<Draft> }
  | { step: 'review'; target: Target; changes: Changes; back?: Editing }
  | { step: 'write'; job: Job; count: number };

export const editing = new Store<Editing | undefined>(undefined);

export const jobFor = ({ count, ...files }: Target, changes: Changes, dryRun?: true): Job => ({
  path: 'edits',
  body: { ...files, ...changes, dryRun },
});
