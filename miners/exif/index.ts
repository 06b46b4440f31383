import { defineMiner, Priority } from '../../src/model/miner.js';
import { containerOf } from './formats.js';

export { KEY_TABLES } from './tags.js';

let reader: Promise<typeof import('./image.js')> | undefined;

export default defineMiner((_, context) => ({
  name: 'exif',
  version: 2,
  priority: Priority.embedded,
  accepts: (file) => containerOf(file) !== undefined,
  async mine(file) {
    const container = containerOf(file);
    const { readImage } = await (reader ??= import('./image.js'));
    return container && readImage(file, container, context);
  },
  preview: async (file, size) =>
    (await import('./preview.js')).previewImage(file, size, context.limits),
}));
