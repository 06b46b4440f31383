/** Which of the tags that ExifTool lists for an audio file an edit may change. */
import type { FieldChanges } from '../../src/model/scribe.js';
import type { TagRole } from '../lib/native-values.js';

/** The popularimeter that Windows and most players read. The others belong to single players. */
export const RATING_OWNER = 'Windows Media Player 9 Series';

/** For each field its own tags, then those that are read in their place or with them. */
const LISTED_AS: Readonly<Record<string, readonly [own: string, neighbours?: string]>> = {
  title: ['title'],
  creator: ['artist', 'artists|author|performer|director'],
  album: ['album'],
  genre: ['genre'],
  description: ['comment', 'comments?|(?:long|podcast)?description|summary|synopsis'],
  tags: ['keywords?', 'podcastkeywords|tags'],
  date: ['date|year|time|recordingtime|contentcreatedate', '.*(?:date|year|time).*'],
  track: ['track(?:number)?', 'part_?number'],
  copyright: ['copyright'],
  language: ['language'],
  url: ['(?:file)?url', '.*url|web.*'],
  rating: ['rating|popularimeter', '.*rating.*|popularimeter'],
  album_artist: ['album[ _]?artist|band', 'album[ _]?artists'],
  composer: ['composer', 'composers'],
  disc: ['dis[ck](?:number)?|partofset'],
  publisher: ['publisher', 'label|organi[sz]ation|recordlabel'],
  series: ['series|tvshow', 'show'],
  isbn: ['isbn'],
};

/** What comes and goes with a file's list of iTunes items, or with its Vorbis comment. */
const FRAMING = /:(?:Handler\w+|Vendor)$/;

const matches = (names: string | undefined, name: string): boolean =>
  names !== undefined && new RegExp(`^(?:${names})$`, 'i').test(name);

export function roleIn(changes: FieldChanges, tag: string, value: string): TagRole | undefined {
  // A custom frame or a comment is listed with its name in brackets before its value.
  const label = /^ID3v2.*:(?:UserDefined|Comment)/.test(tag) && /^\((.*?)\)/.exec(value)?.[1];
  const listed = tag.slice(tag.indexOf(':') + 1);
  const name = (listed.startsWith('UserDefined') && label) || listed;
  const isOthers =
    name === 'Popularimeter' ? !value.startsWith(RATING_OWNER) : name === listed && label;
  const rows = Object.keys(changes).map((field) => LISTED_AS[field] ?? []);
  if (!isOthers && rows.some(([own]) => matches(own, name))) return 'own';
  if (/rating|popularimeter/i.test(name) && changes.rating !== null) return undefined;
  const inAnyLanguage = name.replace(/-.*/, '');
  const isNeighbour = rows.flat().some((names) => matches(names, inAnyLanguage));
  return isNeighbour || FRAMING.test(tag) ? 'neighbour' : undefined;
}
