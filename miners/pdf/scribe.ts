import { decline } from '../../src/model/changes.js';
import { defineScribe, ScribePriority } from '../../src/model/scribe.js';
import { writableFieldsOf } from '../lib/tag-table.js';
import { isSigned } from './scribe-signature.js';
import { ALL_PDF_TAGS, INFO_TAGS } from './tags.js';

export default defineScribe((_options, { limits }) => ({
  name: 'embedded',
  miner: 'pdf',
  priority: ScribePriority.embedded,
  fields: writableFieldsOf(ALL_PDF_TAGS).filter((field) => field in INFO_TAGS),
  readOnlyFields: ['pages'],
  rehearses: true,
  accepts: (file) => file.size > 0 && file.mime === 'application/pdf',
  async write(file, changes) {
    if (!file.isChosen && isSigned(file))
      decline('it is signed, and a change would break the signature');
    const { rewriteWithExifTool } = await import('../lib/exiftool/write.js');
    await rewriteWithExifTool(file, changes, { carrier: 'pdf', table: ALL_PDF_TAGS }, limits);
  },
}));
