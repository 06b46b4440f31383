import { recordToJson } from '../../src/model/record.js';
import type { ExportFormat } from '../lib/export-format.js';

export const jsonArray: ExportFormat = {
  frame: { head: '[\n', separator: ',\n', tail: '\n]\n', empty: '[]\n' },
  write: recordToJson,
};

export const jsonLines: ExportFormat = {
  frame: { head: '', separator: '\n', tail: '\n', empty: '' },
  write: recordToJson,
};
