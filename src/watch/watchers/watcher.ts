import type { Unsubscribe } from '../../workers/disk/messages.js';

/** Where a watcher sends what it notices. None of it is trusted: it only says where to look. */
export interface HintSink {
  /** Something may have changed at this path, or below it. */
  hint(path: string): void;
  /** Looks at these folders and all below them now. */
  recheck(folders: string[]): Promise<void>;
  /** A folder cannot be watched, and is polled instead. */
  exhausted(folder: string, error: unknown): void;
}

export interface Watcher {
  readonly name: string;
  /** How many folders are polled. */
  readonly polled: number;
  /** Starts to watch a folder that is about to be listed. Calling it again changes nothing. */
  enter(folder: string): void | Promise<void>;
  /** Stops watching a folder and all below it. */
  leave(folder: string): void;
  close(): Promise<void>;
}

/** Reports the names in one folder that change; undefined where the name is not known. */
export type Subscribe = (folder: string, changed: (name?: string) => void) => Promise<Unsubscribe>;
