import { useEffect, useState } from 'preact/hooks';
import type { EditAnswer, FileOutcome } from '../../http/messages.js';
import { runJob } from '../api/edits.js';
import type { Job } from '../api/edits.js';
import { asRequestError } from '../api/request.js';
import type { RequestError } from '../api/request.js';

/** Of the files that did not fail. */
const MOST_LISTED = 100;

export interface JobState {
  done: number;
  total?: number;
  files: FileOutcome[];
  failures: FileOutcome[];
  answer?: EditAnswer;
  fault?: RequestError;
}

const NOT_BEGUN: JobState = { done: 0, files: [], failures: [] };

/** Runs a job for as long as the component is shown. */
export function useJob(job: Job, onAnswer?: (answer: EditAnswer) => void): JobState {
  const [state, setState] = useState(NOT_BEGUN);
  useEffect(() => {
    const controller = new AbortController();
    let now = NOT_BEGUN;
    const update = (changes: Partial<JobState>): void => setState((now = { ...now, ...changes }));
    runJob(
      job,
      ({ progress, file }) => {
        if (file.errors.length > 0) update({ ...progress, failures: [...now.failures, file] });
        else update({ ...progress, files: [...now.files, file].slice(0, MOST_LISTED) });
      },
      controller.signal,
    ).then(
      (answer) => {
        update({ answer, failures: answer.files.filter(({ errors }) => errors.length > 0) });
        onAnswer?.(answer);
      },
      (error: unknown) => update({ fault: asRequestError(error) }),
    );
    return () => controller.abort();
  }, []);
  return state;
}
