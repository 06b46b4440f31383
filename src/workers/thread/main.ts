/** The module that each worker thread runs. Every export is a task. */
import type { MinerSet } from '../../mine/miner-set.js';
import type { PreviewJob, PreviewOutcome } from '../../preview/render/job.js';
import { FolderContextCache } from '../../survey/folder-context.js';
import type { Inspection, InspectRequest } from '../../survey/inspect.js';
import { surveyFolder } from '../../survey/survey.js';
import type { Survey, SurveyRequest } from '../../survey/survey.js';
import { defineTask, setup } from './tasks.js';

export { describe, mine, mineWith } from './tasks.js';
export { describeText, hashFiles, readTexts } from './text-tasks.js';

/** A batch of surveys returns once it has looked at this many files, which bounds its size. */
const BATCH_FILES = 4000;

let contexts: FolderContextCache | undefined;
const contextCacheOf = (minerSet: MinerSet): FolderContextCache =>
  (contexts ??= new FolderContextCache(setup, minerSet));

/** Gives the surveys of the first folders: of all, unless they are large. */
export const survey = defineTask<SurveyRequest[], Survey[]>((requests, minerSet, progress) => {
  const surveys: Survey[] = [];
  let files = 0;
  for (const request of requests) {
    progress.reach(surveys.length);
    const result = surveyFolder(request, contextCacheOf(minerSet));
    surveys.push(result);
    files += result.kind === 'listed' ? result.count : 0;
    if (files >= BATCH_FILES) break;
  }
  return surveys;
});

export const inspect = defineTask<InspectRequest, Inspection>(async (request, minerSet) => {
  const { inspectFile } = await import('../../survey/inspect.js');
  return inspectFile(request, contextCacheOf(minerSet));
});

export const preview = defineTask<PreviewJob, PreviewOutcome>(async (job, minerSet, progress) => {
  const { makePreview } = await import('../../preview/render/make.js');
  progress.reach(0);
  const begin = (): void => progress.begin(0, 0);
  return makePreview(job, minerSet, begin).finally(() => progress.enter('resting'));
});
