/** The keys that give each field, in the sidecars that programs write. */
import type { FieldMap } from '../../src/model/values.js';
import { allKeysOf } from '../lib/tag-table.js';
import { ALL_XMP_TAGS } from '../lib/xmp/tags.js';

export const TAKEOUT_FIELDS: FieldMap = {
  title: ['title'],
  description: ['description'],
  tags: ['tags'],
  date: ['taken'],
  latitude: ['latitude'],
  longitude: ['longitude'],
  url: ['url'],
};

export const YT_DLP_FIELDS: FieldMap = {
  title: ['title', 'fulltitle'],
  description: ['description'],
  creator: ['artists', 'artist', 'creators', 'creator', 'uploader', 'channel'],
  tags: ['tags'],
  genre: ['genres', 'genre', 'categories'],
  date: ['upload_date', 'release_date', 'release_year'],
  url: ['webpage_url', 'original_url'],
  language: ['language'],
  copyright: ['license'],
  album: ['album'],
  track: ['track_number'],
  duration: ['duration'],
};

export const KEY_TABLES = {
  'Google Takeout': TAKEOUT_FIELDS,
  'yt-dlp': YT_DLP_FIELDS,
  XMP: allKeysOf(ALL_XMP_TAGS),
};
