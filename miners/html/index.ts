import { defineMiner, Priority } from '../../src/model/miner.js';

export { KEY_TABLES } from './fields.js';

let page: Promise<typeof import('./page.js')> | undefined;
let svg: Promise<typeof import('./svg.js')> | undefined;

export default defineMiner((_options, context) => ({
  name: 'html',
  version: 2,
  priority: Priority.embedded,
  accepts: ({ size, mime }) => size > 0 && (mime === 'text/html' || mime === 'image/svg+xml'),
  async mine(file) {
    return file.mime === 'text/html'
      ? (await (page ??= import('./page.js'))).readPage(file, context.limits)
      : (await (svg ??= import('./svg.js'))).readSvg(file, context.limits);
  },
  text: async (file, sink) => (await import('./text.js')).writePageText(file, sink, context),
  preview: (file) =>
    file.mime === 'image/svg+xml' ? { image: file.read(0, file.size) } : undefined,
}));
