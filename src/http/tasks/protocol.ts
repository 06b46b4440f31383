/** What the server and its task processes send each other. A process runs one task at a time. */
import type { QueryOptions } from '../../workspace/search.js';
import type { Fault } from '../messages.js';

export type ToProcess = { options: QueryOptions } | { task: string; input: unknown } | 'stop';

/** `json` is ready to be sent on, which spares the server's thread the work. */
export type FromProcess =
  'ready' | { progress: string } | { json: string } | { status: number; fault: Fault };

/** What a task gets besides its input. */
export interface Running {
  signal: AbortSignal;
  report: (progress: unknown) => void;
}
