import { useEffect, useState } from 'preact/hooks';
import type { EditAnswer, FileOutcome } from '../../http/messages.js';
import { runJob } from '../api/edits.js';
import type { Job } from '../api/edits.js';
import { asRequestError } from '../api/request.js';
import type { RequestError } from '../api/request.js';

/** Of the files that did not fail, and until the job has ended also of those that did. */
const MOST_LISTED = 100;

export interface JobState {
  job: Job;
  done: number;
  total?: number;
  files: FileOutcome[];
  failures: FileOutcome[];
  answer?: EditAnswer;
  fault?: RequestError;
}

interface Listeners {
  onAnswer?: (answer: EditAnswer) => void;
  onFault?: (fault: RequestError) => void;
}

/** Runs a job for as long as the component is shown. */
export function useJob(job: Job, { onAnswer, onFault }: Listeners = {}): JobState {
  const [state, setState] = useState<JobState>({ job, done: 0, files: [], failures: [] });
  useEffect(() => {
    const controller = new AbortController();
    let now = state;
    const update = (changes: Partial<JobState>): void => setState((now = { ...now, ...changes }));
    runJob(
      job,
      ({ progress, file }) => {
        const list = file.errors.length > 0 ? 'failures' : 'files';
        update({ ...progress, [list]: [...now[list], file].slice(0, MOST_LISTED) });
      },
      controller.signal,
    ).then(
      (answer) => {
        const failures = answer.files.filter(({ errors }) => errors.length > 0);
        update({ answer, failures, done: answer.total });
        onAnswer?.(answer);
      },
      (error: unknown) => {
        const fault = asRequestError(error);
        update({ fault });
        onFault?.(fault);
      },
    );
    return () => controller.abort();
  }, []);
  return state;
}
