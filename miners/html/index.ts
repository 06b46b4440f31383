import { defineMiner, Priority } from '../../src/model/miner.js';

let page: Promise<typeof import('./page.js')> | undefined;

export default defineMiner((_options, { limits }) => ({
  name: 'html',
  version: 1,
  priority: Priority.embedded,
  accepts: (file) => file.size > 0 && file.mime === 'text/html',
  async mine(file) {
    return (await (page ??= import('./page.js'))).readPage(file, limits);
  },
}));
