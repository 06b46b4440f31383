import { defineMiner, Priority } from '../../src/model/miner.js';

let reader: Promise<typeof import('./front-matter.js')> | undefined;

export default defineMiner((_options, context) => ({
  name: 'markdown',
  version: 2,
  priority: Priority.embedded,
  accepts: (file) => file.mime === 'text/markdown',
  async mine(file) {
    const { readFrontMatter } = await (reader ??= import('./front-matter.js'));
    return readFrontMatter(file, context);
  },
  text: async (file, sink) => (await import('./text.js')).writeMarkdownText(file, sink, context),
}));
