import { defineMiner, Priority } from '../../src/model/miner.js';

export { KEY_TABLES } from './tags.js';

let reader: Promise<typeof import('./metadata.js')> | undefined;

export default defineMiner((_options, { limits }) => ({
  name: 'pdf',
  version: 2,
  priority: Priority.embedded,
  accepts: (file) => file.size > 0 && file.mime === 'application/pdf',
  async mine(file) {
    return (await (reader ??= import('./metadata.js'))).readPdf(file, limits);
  },
  text: async (file, sink) => (await import('./text.js')).writePdfText(file, sink),
  preview: async (file, size, page) => (await import('./render.js')).previewPdf(file, size, page),
}));
