import type { ScanResult } from '../indexer/jobs.js';
import type { ScanOptions } from '../workspace/scan.js';
import { callOnce } from './one-shot.js';

/**
 * Makes the index equal the disk in these folders, then finishes each store. With no folders it
 * takes the config's roots, else those of earlier scans. A running daemon is handed the work.
 */
export function scan(
  folders: string | readonly string[] = [],
  options: ScanOptions = {},
): Promise<ScanResult> {
  return callOnce(options, (workspace) => workspace.scan(folders, options));
}
