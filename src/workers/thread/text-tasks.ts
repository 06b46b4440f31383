/** The tasks of a worker that concern the text of documents. Each does the first jobs of its batch. */
import { once } from 'node:events';
import type { StoredSection } from '../../fulltext/cache/stored-section.js';
import type {
  Hashed,
  Recognized,
  ScannedPage,
  TextJob,
  TextRequest,
} from '../../fulltext/extract/job.js';
import type { Steps } from '../../fulltext/extract/read-job.js';
import type { TextSection } from '../../model/document-text.js';
import type { Progress } from '../progress.js';
import { defineTask, noteInJournal } from './tasks.js';

/** What an event takes besides its text. */
const EVENT_BYTES = 200;

const bytesOf = ({ body, own, other }: StoredSection): number =>
  EVENT_BYTES + body.length + own.length + other.length;

function stepsOf(progress: Progress, job: number): Steps {
  progress.reach(job);
  return { begin: () => progress.begin(job, 0), advance: () => progress.advance() };
}

export const describeText = defineTask<null, number | undefined>(async (_, minerSet) => {
  const { pluginTextStamp } = await import('../../fulltext/extract/text-types.js');
  return pluginTextStamp(minerSet);
});

export const hashFiles = defineTask<TextJob[], Hashed[]>(async (jobs, minerSet, progress) => {
  const { hashJob } = await import('../../fulltext/extract/read-job.js');
  const outcomes: Hashed[] = [];
  for (const job of jobs) {
    outcomes.push(await hashJob(job, minerSet, stepsOf(progress, outcomes.length)));
    if (progress.hurried) break;
  }
  progress.enter('resting');
  return outcomes;
});

export const readTexts = defineTask<TextRequest, void>(
  async (request, minerSet, progress, slot) => {
    const { readJob } = await import('../../fulltext/extract/read-job.js');
    const { Outbox } = await import('../../fulltext/extract/outbox.js');
    const { storedSectionOf } = await import('../../fulltext/cache/stored-section.js');
    const outbox = new Outbox(request, (wait) => progress.hold(wait));
    for (const [at, job] of request.jobs.entries()) {
      let previous: TextSection | undefined;
      const add = (section: TextSection): void => {
        if (request.form === 'plain')
          return outbox.add({ section }, EVENT_BYTES + 2 * section.text.length);
        const stored = storedSectionOf(section, previous);
        previous = section;
        outbox.add({ section: stored }, bytesOf(stored));
      };
      noteInJournal(slot, job.path);
      const steps = stepsOf(progress, at);
      const recognize = async (page: ScannedPage): Promise<Recognized> => {
        progress.enter('held');
        request.port.postMessage(page, [page.image.buffer as ArrayBuffer]);
        const [answer] = (await once(request.port, 'message')) as [Recognized];
        steps.begin();
        return answer;
      };
      const recognizer = request.draws && job.ocr ? { ...job.ocr, recognize } : undefined;
      const options = { ...request.options, recognizer };
      outbox.add(await readJob(job, minerSet, options, steps, add), EVENT_BYTES);
      if (progress.hurried) break;
    }
    outbox.send();
    progress.enter('resting');
  },
);
