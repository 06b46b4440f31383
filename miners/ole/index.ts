import { defineMiner, Priority } from '../../src/model/miner.js';
import type { MinedFile } from '../../src/model/miner.js';
import { isCompoundFile } from '../lib/windows/compound-file.js';
import builtIn from './built-in.js';

export { KEY_TABLES } from './tags.js';

const TYPES = new Set([
  ...Object.keys(builtIn.types),
  'application/vnd.ms-publisher',
  'application/x-ole-storage',
]);

/** Excel 3 and 4 saved a sheet without a compound file around it, and so do many programs that export one. */
const isBareSheet = ({ head }: MinedFile): boolean =>
  head[0] === 9 && [2, 4, 8].includes(head[1] ?? 0) && head[3] === 0;

export default defineMiner((_options, context) => ({
  name: 'ole',
  version: 1,
  priority: Priority.embedded,
  // Plain text, tables and Word 2 bear these names too, and have no properties.
  accepts: (file) => TYPES.has(file.mime) && (isCompoundFile(file.head) || isBareSheet(file)),
  async mine(file) {
    if (isBareSheet(file)) return undefined;
    const { readProperties } = await import('./read.js');
    return readProperties(file, context);
  },
  async text(file, sink) {
    if (isBareSheet(file))
      await (await import('./text/excel.js')).writeExcelText(file, sink, context);
    else await (await import('./text/storage.js')).writeCompoundText(file, sink, context);
  },
  preview: async (file) =>
    isBareSheet(file)
      ? undefined
      : (await import('./thumbnail.js')).previewCompoundFile(file, context),
}));
