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
  people: ['people'],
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
  people: ['cast'],
  location: ['location'],
  album_artist: ['album_artists', 'album_artist'],
  composer: ['composers', 'composer'],
  disc: ['disc_number'],
  series: ['series'],
};

export const CALIBRE_FIELDS: FieldMap = {
  title: ['title'],
  description: ['description'],
  creator: ['creator'],
  tags: ['subject'],
  date: ['date'],
  rating: ['calibre:rating'],
  language: ['language'],
  copyright: ['rights'],
  publisher: ['publisher'],
  series: ['calibre:series', 'belongs-to-collection'],
  isbn: ['identifier:isbn'],
};

export const KODI_FIELDS: FieldMap = {
  title: ['title', 'originaltitle'],
  description: ['plot', 'outline', 'tagline'],
  creator: ['artist', 'director'],
  tags: ['tag'],
  date: ['aired', 'premiered', 'releasedate', 'year'],
  rating: ['userrating'],
  album: ['album'],
  genre: ['genre'],
  track: ['episode', 'track'],
  people: ['actor'],
  publisher: ['studio'],
  series: ['showtitle', 'set'],
};

export const KODI_ALBUM_FIELDS: FieldMap = {
  date: ['releasedate', 'year'],
  album: ['title'],
  genre: ['genre'],
  album_artist: ['albumartist', 'artistdesc', 'artist'],
  publisher: ['label'],
};

export const KEY_TABLES = {
  'Google Takeout': TAKEOUT_FIELDS,
  'yt-dlp': YT_DLP_FIELDS,
  Calibre: CALIBRE_FIELDS,
  Kodi: KODI_FIELDS,
  XMP: allKeysOf(ALL_XMP_TAGS),
};
