/** How much of an LMDB file is in use, and who keeps the rest from being used again. */
import { statSync } from 'node:fs';
import type { Environment } from './environment.js';
import { PAGE_SIZE } from './open-file.js';
import { HIGHEST_PID } from './reader-id.js';

interface Stats {
  treeBranchPageCount: number;
  treeLeafPageCount: number;
  overflowPages: number;
  lastTxnId: number;
}

/** A reader that holds a snapshot from which later commits have moved on. */
export interface OldReader {
  /** The same for as long as it holds that snapshot. */
  key: string;
  /** Not known for a reader in a container. */
  pid?: number;
}

export interface Usage {
  bytes: number;
  usedBytes: number;
}

/** A reader that is fewer commits behind is only at work. */
const OLD_COMMITS = 8;

export function usageOf({ file, tables }: Environment<string>): Usage {
  let pages = 0;
  for (const table of Object.values(tables)) {
    const stats = table.getStats() as Stats;
    pages += stats.treeBranchPageCount + stats.treeLeafPageCount + stats.overflowPages;
  }
  return { bytes: statSync(file).size, usedBytes: pages * PAGE_SIZE };
}

/** No page that was freed since such a reader began can be used again. */
export function oldReadersOf({ root }: Environment<string>): OldReader[] {
  root.readerCheck();
  // Each line has a reader's id, its thread, and its snapshot or a dash.
  const readers = [...root.readerList().matchAll(/^ *(\d+) \w+ (\d+)$/gm)];
  if (readers.length === 0) return [];
  const { lastTxnId } = root.getStats() as Stats;
  return readers
    .filter(([, , snapshot]) => lastTxnId - Number(snapshot) >= OLD_COMMITS)
    .map(([key, id]) => ({ key, pid: Number(id) <= HIGHEST_PID ? Number(id) : undefined }));
}
