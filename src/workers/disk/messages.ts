/** What crosses between the main thread and the thread of a disk. */
import type { LOOKS } from './thread/looks.js';
import type { Subscriptions } from './thread/subscriptions.js';

export type Looks = typeof LOOKS;

export type Calls = Looks &
  Pick<Subscriptions, 'watch' | 'unwatch' | 'drain' | 'acknowledge'> & {
    collectGarbage(): Promise<void>;
  };

export interface Call {
  /** Absent if no reply is wanted. */
  id?: number;
  name: keyof Calls;
  args: unknown[];
}

/** The names that changed, by subscription; undefined where the name is not known. */
export type Changes = Map<number, Set<string | undefined>>;

/** An error's own properties do not cross threads, so they travel as values. */
export type Fault = Pick<NodeJS.ErrnoException, 'message' | 'code' | 'errno' | 'syscall'>;

export type Message =
  | { steps: Int32Array }
  | { id: number; result: unknown }
  | { id: number; fault: Fault }
  | { changes: Changes; overflowed: boolean };

export type Unsubscribe = () => void | Promise<void>;

/** What watches a folder. */
export type Library = 'chokidar' | 'inotify';
