/** The keys of the containers that have tags of their own, in lower case and best first. */
import type { FieldMap } from '../../../src/model/values.js';
import { withNamedFields } from './named.js';

export const ASF_FIELDS = withNamedFields({
  creator: ['author', 'wm/albumartist'],
  album: ['wm/albumtitle'],
  genre: ['wm/genre'],
  description: ['wm/text', 'description', 'wm/comments', 'wm/subtitledescription'],
  tags: ['keywords', 'wm/category', 'wm/keywords'],
  date: ['wm/year', 'wm/originalreleaseyear'],
  track: ['wm/tracknumber'],
  language: ['wm/language'],
  url: ['url', 'wm/audiofileurl', 'wm/audiosourceurl', 'wm/authorurl'],
  album_artist: ['wm/albumartist'],
  composer: ['wm/composer'],
  disc: ['wm/partofset'],
  publisher: ['wm/publisher'],
});

export const RIFF_FIELDS: FieldMap = {
  title: ['inam', 'titl'],
  creator: ['iart', 'istr', 'bext:originator'],
  album: ['iprd', 'ialb'],
  genre: ['ignr', 'genr'],
  description: ['icmt', 'comm', 'isbj', 'bext:description'],
  tags: ['ikey'],
  date: ['idit', 'icrd', 'year', 'bext:origination'],
  track: ['itrk', 'iprt', 'trck'],
  copyright: ['icop'],
  language: ['ilng'],
  url: ['iurl'],
  composer: ['imus'],
  location: ['loca'],
};

export const AIFF_FIELDS: FieldMap = {
  title: ['name'],
  creator: ['auth'],
  copyright: ['(c)'],
  description: ['anno'],
};

export const ID3V1_FIELDS: FieldMap = {
  title: ['id3v1:title'],
  creator: ['id3v1:artist'],
  album: ['id3v1:album'],
  date: ['id3v1:year'],
  description: ['id3v1:comment'],
  track: ['id3v1:track'],
  genre: ['id3v1:genre'],
};

export const MATROSKA_FIELDS = withNamedFields({
  title: ['title', 'segmenttitle'],
  date: ['com.apple.quicktime.creationdate'],
  series: ['70:title'],
});
