/** Starts edits. One file is written at once; several only after the user has seen what will be written. */
import { reportFault } from '../state/notice.js';
import { ratingChanges } from './changes.js';
import type { Draft } from './changes.js';
import { editing, jobFor } from './editing.js';
import type { Target } from './editing.js';
import { writeOne } from './writes.js';

export function rate(target: Target, stars: number): void {
  const changes = ratingChanges(stars);
  if (target.count > 1) editing.set({ step: 'review', target, changes });
  else writeOne(jobFor(target, changes)).catch(reportFault);
}

/** The form opens without waiting for the server, or the keys typed meanwhile would act as shortcuts. */
export const edit = (target: Target, focus: keyof Draft = 'addTags'): void =>
  editing.set({ step: 'form', target, focus });
