import { defineScribe, ScribePriority } from '../../src/model/scribe.js';

export default defineScribe((_options, context) => ({
  name: 'embedded',
  miner: 'markdown',
  priority: ScribePriority.embedded,
  fields: Object.keys(context.fields),
  rehearses: true,
  accepts: (file) => file.mime === 'text/markdown',
  async write(file, changes) {
    const { writeFrontMatter } = await import('./scribe-front-matter.js');
    await writeFrontMatter(file, changes, context);
  },
}));
