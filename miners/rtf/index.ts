import { defineMiner, Priority } from '../../src/model/miner.js';

export { KEY_TABLES } from './tags.js';

export default defineMiner((_options, context) => ({
  name: 'rtf',
  version: 1,
  priority: Priority.embedded,
  accepts: (file) => file.mime === 'application/rtf',
  async mine(file) {
    const { readInfo } = await import('./info.js');
    return readInfo(file, context);
  },
  async text(file, sink) {
    await (await import('./text.js')).writeRtfText(file, sink, context);
  },
}));
