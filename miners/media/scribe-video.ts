import { declineForSidecar } from '../../src/model/changes.js';
import { defineScribe, ScribePriority } from '../../src/model/scribe.js';
import { copy, joinTables, main, standIn } from '../lib/tag-table.js';
import type { Tag, TagTable } from '../lib/tag-table.js';
import { ALL_XMP_TAGS, XMP_FIELDS } from '../lib/xmp/tags.js';

/** A rewrite copies the whole file, and a backup then does so again. */
const DEFAULT_VIDEO_LIMIT = 2 ** 30;

/**
 * ExifTool's names for each field in a movie, the usual one first. MP4 players read the item list
 * and Apple's programs the keys of a MOV file; cameras also write user data.
 */
const MOVIE_TAGS: Readonly<Record<string, string>> = {
  title: 'ItemList:Title Keys:Title Keys:DisplayName UserData:Title',
  description:
    'ItemList:Description Keys:Description ItemList:Comment Keys:Comment UserData:Comment UserData:Description UserData:UserData_des',
  creator:
    'ItemList:Artist Keys:Artist ItemList:Author Keys:Author UserData:Artist UserData:Author UserData:UserData_aut',
  tags: 'ItemList:Keyword Keys:Keywords UserData:Keywords UserData:UserData_key',
  date: 'ItemList:ContentCreateDate Keys:CreationDate UserData:ContentCreateDate',
  copyright: 'ItemList:Copyright Keys:Copyright UserData:Copyright',
  album: 'ItemList:Album Keys:Album UserData:Album',
  genre: 'ItemList:Genre Keys:Genre UserData:Genre',
  make: 'Keys:Make UserData:Make Keys:AndroidMake',
  model: 'Keys:Model UserData:Model Keys:AndroidModel',
  album_artist: 'ItemList:AlbumArtist',
  composer: 'ItemList:Composer UserData:Composer',
  publisher: 'ItemList:Publisher Keys:Publisher',
  series: 'ItemList:TVShow',
  location: 'Keys:LocationName',
};

/** What the miner reads for want of those. */
const STAND_INS: TagTable = {
  description: [standIn(undefined, 'ItemList:LongDescription')],
  creator: [standIn(undefined, 'UserData:Performer'), standIn(undefined, 'Keys:Director')],
  date: [standIn(undefined, 'UserData:Year'), standIn(undefined, 'QuickTime:CreateDate')],
};

/** Photo programs read the XMP of a movie, so a field goes there too. */
function tableFor(usualGroup: string): TagTable {
  const rows = Object.entries(MOVIE_TAGS).map(([field, text]): [string, Tag[]] => {
    const names = text.split(' ');
    const usual = names.find((name) => name.startsWith(usualGroup)) ?? names[0];
    return [field, names.map((name) => (name === usual ? main : copy)(undefined, name))];
  });
  return joinTables(Object.fromEntries(rows), STAND_INS, ALL_XMP_TAGS);
}

const TABLES = new Map([
  ['video/mp4', tableFor('ItemList')],
  ['video/3gpp', tableFor('ItemList')],
  ['audio/3gpp', tableFor('ItemList')],
  ['video/quicktime', tableFor('Keys')],
]);

export default defineScribe(({ videoLimit = DEFAULT_VIDEO_LIMIT }, { limits }) => ({
  name: 'embedded',
  miner: 'media',
  priority: ScribePriority.embedded,
  fields: [...new Set([...Object.keys(MOVIE_TAGS), ...XMP_FIELDS])],
  readOnlyFields: ['duration', 'width', 'height', 'orientation'],
  rehearses: true,
  accepts: (file) => file.size > 0 && TABLES.has(file.mime),
  async write(file, changes) {
    const limit = Number(videoLimit);
    if (file.size > limit && !file.isChosen)
      declineForSidecar(`the video is over ${limit} bytes (scribes.embedded.videoLimit)`);
    const { rewriteWithExifTool } = await import('../lib/exiftool/write.js');
    const table = TABLES.get(file.mime) ?? {};
    await rewriteWithExifTool(file, changes, { carrier: 'video', table }, limits);
  },
}));
