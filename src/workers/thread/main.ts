/** The module that each worker thread runs. Every export is a task. */
import type { Lineup } from '../../mine/miner-set.js';
import { defineTask, setup } from './tasks.js';
import type { Inspection, InspectRequest } from '../../survey/inspect.js';
import { Surveyor } from '../../survey/folder-context.js';
import { surveyFolder } from '../../survey/survey.js';
import type { Survey, SurveyRequest } from '../../survey/survey.js';

export { describe, mine } from './tasks.js';

/** A batch of surveys returns once it has looked at this many files, which bounds its size. */
const BATCH_FILES = 4000;

let surveyor: Surveyor | undefined;
const surveyorOf = (lineup: Lineup): Surveyor => (surveyor ??= new Surveyor(setup, lineup));

/** Gives the surveys of the first folders: of all, unless they are large. */
export const survey = defineTask<SurveyRequest[], Survey[]>((requests, lineup) => {
  const surveys: Survey[] = [];
  let files = 0;
  for (const request of requests) {
    const result = surveyFolder(request, surveyorOf(lineup));
    surveys.push(result);
    files += result.kind === 'listed' ? result.count : 0;
    if (files >= BATCH_FILES) break;
  }
  return surveys;
});

export const inspect = defineTask<InspectRequest, Inspection>(async (request, lineup) => {
  const { inspectFile } = await import('../../survey/inspect.js');
  return inspectFile(request, surveyorOf(lineup));
});
