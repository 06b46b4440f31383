import { defineMiner, Priority } from '../../src/model/miner.js';
import type { FieldMap } from '../../src/model/values.js';
import { allKeysOf } from '../lib/tag-table.js';
import { ALL_XMP_TAGS } from '../lib/xmp/tags.js';
import builtIn from './built-in.js';
import { MPEG_VIDEO_FIELDS, MPEG_VIDEO_TYPES } from './mpeg-video-tags.js';
import { ID3_FIELDS } from './tags/id3-frames.js';
import { MP4_FIELDS } from './tags/mp4.js';
import { NAMED_FIELDS } from './tags/named.js';
import {
  AIFF_FIELDS,
  ASF_FIELDS,
  ID3V1_FIELDS,
  MATROSKA_FIELDS,
  RIFF_FIELDS,
} from './tags/tables.js';

const withoutPlainWords = (map: FieldMap): FieldMap =>
  Object.fromEntries(
    Object.entries(map).map(([field, keys]) => [
      field,
      keys.filter((key) => !NAMED_FIELDS[field]?.includes(key)),
    ]),
  );

export const KEY_TABLES = {
  ID3v2: withoutPlainWords(ID3_FIELDS),
  'MP4, QuickTime': withoutPlainWords(MP4_FIELDS),
  'Vorbis, APE, Matroska': NAMED_FIELDS,
  'Matroska, of the whole file': withoutPlainWords(MATROSKA_FIELDS),
  ASF: withoutPlainWords(ASF_FIELDS),
  'WAV, AVI': RIFF_FIELDS,
  AIFF: AIFF_FIELDS,
  ID3v1: ID3V1_FIELDS,
  AVCHD: MPEG_VIDEO_FIELDS,
  Stream: { orientation: ['width', 'height', 'rotation'] },
  XMP: allKeysOf(ALL_XMP_TAGS),
};

export default defineMiner((_options, context) => {
  let reader: Promise<typeof import('./read.js')> | undefined;
  return {
    name: 'media',
    version: 2,
    priority: Priority.embedded,
    accepts: (file) => Object.hasOwn(builtIn.types, file.mime),
    async mine(file) {
      if (MPEG_VIDEO_TYPES.has(file.mime))
        return (await import('./mpeg-video.js')).readMpegVideo(file);
      const { readMedia } = await (reader ??= import('./read.js'));
      return readMedia(file, context);
    },
    preview: async (file, size) =>
      (await import('./cover.js')).previewMedia(file, size, context.limits),
  };
});
