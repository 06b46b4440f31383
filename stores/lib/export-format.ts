import type { FileRecord } from '../../src/model/record.js';
import type { Frame } from './sorted-file/layout.js';

/** How records are written out one after the other. */
export interface ExportFormat {
  readonly frame: Frame;
  write(record: FileRecord): string;
}
