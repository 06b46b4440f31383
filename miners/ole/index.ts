import { defineMiner, Priority } from '../../src/model/miner.js';
import { isCompoundFile } from '../lib/windows/compound-file.js';
import builtIn from './built-in.js';

export { KEY_TABLES } from './tags.js';

const TYPES = new Set([
  ...Object.keys(builtIn.types),
  'application/vnd.ms-publisher',
  'application/x-ole-storage',
]);

export default defineMiner((_options, context) => ({
  name: 'ole',
  version: 1,
  priority: Priority.embedded,
  // Plain text, tables and the formats of before 1993 bear these names too, and have no properties.
  accepts: (file) => TYPES.has(file.mime) && isCompoundFile(file.head),
  async mine(file) {
    const { readProperties } = await import('./read.js');
    return readProperties(file, context);
  },
  async text(file, sink) {
    await (await import('./text/storage.js')).writeCompoundText(file, sink, context);
  },
  preview: async (file) => (await import('./thumbnail.js')).previewCompoundFile(file, context),
}));
