import { defineScribe, ScribePriority } from '../../src/model/scribe.js';
import { isCameraRaw } from '../lib/camera/raw-formats.js';
import { isOwnProperty } from '../lib/exiftool/own-properties.js';
import { XMP_FIELDS } from '../lib/xmp/tags.js';
import { containerOf, READ_ONLY } from './formats.js';
import { ALL_IMAGE_TAGS } from './tags.js';

export default defineScribe((_options, { fields, limits }) => ({
  name: 'embedded',
  miner: 'exif',
  priority: ScribePriority.embedded,
  fields: [...XMP_FIELDS, ...Object.keys(fields).filter((field) => isOwnProperty(field, fields))],
  tagKeys: ALL_IMAGE_TAGS.tags?.flatMap(({ key, written }) => (key && written ? key : [])),
  readOnlyFields: ['width', 'height', 'orientation'].filter(
    (field) => !isOwnProperty(field, fields),
  ),
  rehearses: true,
  accepts: (file) =>
    file.size > 0 &&
    containerOf(file) !== undefined &&
    !READ_ONLY.has(containerOf(file)) &&
    !isCameraRaw(file),
  async write(file, changes) {
    const { rewriteWithExifTool } = await import('../lib/exiftool/write.js');
    const carrier = containerOf(file) === 'xmp' ? 'xmp' : 'image';
    await rewriteWithExifTool(file, changes, { carrier, table: ALL_IMAGE_TAGS }, limits);
  },
}));
