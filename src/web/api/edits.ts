import type { EditAnswer, EditLine, EditRequest } from '../../http/messages.js';
import { request, RequestError, route } from './request.js';

export type Job = { path: 'edits'; body: EditRequest } | { path: 'undo'; body: { edit: number } };
export type Step = Extract<EditLine, { progress: unknown }>;

/** Runs an edit or an undo, and tells of each file as it is done. */
export async function runJob(
  { path, body }: Job,
  onStep?: (step: Step) => void,
  signal?: AbortSignal,
): Promise<EditAnswer> {
  const accept = 'application/x-ndjson';
  const response = await request(route(path), { method: 'POST', body, accept, signal });
  const reader = response.body?.pipeThrough(new TextDecoderStream()).getReader();
  let rest = '';
  for (let chunk; (chunk = (await reader?.read())?.value) !== undefined;) {
    const lines = (rest + chunk).split('\n');
    rest = lines.pop() ?? '';
    for (const text of lines.filter(Boolean)) {
      const line = JSON.parse(text) as EditLine;
      if ('answer' in line) return line.answer;
      if ('fault' in line) throw new RequestError(line.fault, response.status);
      onStep?.(line);
    }
  }
  throw new RequestError({ code: 'OFFLINE', message: 'The server stopped before it was done.' });
}
