import { defineScribe, ScribePriority } from '../../src/model/scribe.js';

export default defineScribe((_options, { limits }) => ({
  name: 'embedded',
  miner: 'pdf',
  priority: ScribePriority.embedded,
  fields: ['title', 'description', 'creator', 'tags', 'date', 'rating', 'language', 'copyright'],
  readOnlyFields: ['pages'],
  rehearses: true,
  accepts: (file) => file.size > 0 && file.mime === 'application/pdf',
  async write(file, changes) {
    const { rewriteWithExifTool } = await import('../lib/exiftool/write.js');
    await rewriteWithExifTool(file, changes, 'pdf', limits);
  },
}));
