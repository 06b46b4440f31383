import { defineScribe, ScribePriority } from '../../src/model/scribe.js';
import { isCameraRaw } from '../lib/camera/raw-formats.js';
import { isOwnProperty, KEYWORD_KEYS, XMP_FIELDS } from '../lib/exiftool/tags.js';
import { containerOf } from './formats.js';

export default defineScribe((_options, { fields, limits }) => ({
  name: 'embedded',
  miner: 'exif',
  priority: ScribePriority.embedded,
  fields: [...XMP_FIELDS, ...Object.keys(fields).filter(isOwnProperty)],
  tagKeys: KEYWORD_KEYS,
  readOnlyFields: ['width', 'height'],
  rehearses: true,
  accepts: (file) => file.size > 0 && containerOf(file) !== undefined && !isCameraRaw(file),
  async write(file, changes) {
    const { rewriteWithExifTool } = await import('../lib/exiftool/write.js');
    await rewriteWithExifTool(file, changes, containerOf(file) === 'xmp' ? 'xmp' : 'image', limits);
  },
}));
