/** Changes to Vorbis comments, APE tags and iTunes items. */
import taglib from 'node-taglib-sharp';
import { isSame, listOf } from '../../src/model/changes.js';
import { COMMON_FIELDS } from '../../src/model/fields.js';
import type { FieldValue } from '../../src/model/fields.js';
import type { FieldChanges } from '../../src/model/scribe.js';
import { fittingValue } from '../../src/model/values.js';
import { keywordSeparator, listText } from '../lib/list-text.js';
import { MP4_FIELDS } from './tags/mp4.js';
import { NAMED_FIELDS } from './tags/named.js';

const RATING_KEYS = ['rating', 'fmps_rating'];

/** These are read for want of an artist, but they are the tags of `album_artist`. */
const ALBUM_ARTIST = /^(?:album[ _]?artists?|tpe2|tp2|aart)$/;

/** Of the keys that a field is read from, those that no other field owns. */
export const ownKeys = (field: string, keys: readonly string[] = []): string[] =>
  keys.filter((key) => field !== 'creator' || !ALBUM_ARTIST.test(key));

/** The plain words that the miner reads a field from, best first. */
export const namedKeys = (field: string): readonly string[] =>
  field === 'rating' ? RATING_KEYS : ownKeys(field, NAMED_FIELDS[field]);

/** One text is split at semicolons when read, so a list of one or more is safe as that. */
export const asText = (value: FieldValue | null): string => listOf(value).join('; ');

/** A value as the one text of a tag that held `old`. A track or disc keeps its total. */
export function textFor(field: string, value: FieldValue | null, old: string | undefined): string {
  if (typeof value === 'number') return `${value}${/\/\d+$/.exec(old ?? '')?.[0] ?? ''}`;
  if (!Array.isArray(value)) return asText(value);
  return listText(field, value, old, field === 'tags' ? keywordSeparator(old, '; ') : '; ');
}

/** The same for a tag that can hold several texts. A list that was one text stays one. */
export function textsFor(field: string, value: FieldValue | null, old: string[] = []): string[] {
  // Players expect percent.
  if (field === 'rating' && Number(value) > 0)
    return [String(Math.round(Number(value) * 200) / 10)];
  if (!Array.isArray(value)) return value === null ? [] : [textFor(field, value, old[0])];
  const read = (text: string): string[] => listOf(fittingValue(field, text, COMMON_FIELDS));
  const text = textFor(field, value, old[0]);
  const wasOneText = old.length === 1 && read(old[0] ?? '').length > 1;
  return wasOneText && isSame(read(text), value) ? [text] : value;
}

/** Some players keep a rating of their own. Those stay, behind the one that is to be read. */
function writeVorbisRating(comment: taglib.XiphComment, stars: FieldValue | null): void {
  const keys = comment.fieldNames.filter((key) => /^(?:RATING:|FMPS_RATING$)/.test(key));
  const others = keys.map((key) => [key, comment.getField(key)] as const);
  for (const key of ['RATING', ...keys]) comment.removeField(key);
  if (stars === null) return;
  comment.setFieldAsStrings('RATING', ...textsFor('rating', stars));
  for (const [key, texts] of others) comment.setFieldAsStrings(key, ...texts);
}

export function writeVorbis(comment: taglib.XiphComment, changes: FieldChanges): void {
  for (const [field, value] of Object.entries(changes)) {
    const [main = '', ...others] = namedKeys(field).map((key) => key.toUpperCase());
    // ffmpeg and others call the comment DESCRIPTION, which must not stay behind with the old text.
    const [old, synonym] = [main, 'DESCRIPTION'].map((key) => comment.getField(key).join());
    if (field === 'description' && value !== null && synonym && (!old || old === synonym)) {
      comment.setFieldAsStrings('DESCRIPTION', asText(value));
      if (!old) continue;
    }
    if (field === 'rating') writeVorbisRating(comment, value);
    else if (value === null) for (const key of [main, ...others]) comment.removeField(key);
    else comment.setFieldAsStrings(main, ...textsFor(field, value, comment.getField(main)));
  }
}

/** Where APE has another word than Vorbis. */
const OWN_IN_APE = /^(?:year|track|disc|album artist|weblink)$/i;

/** An APE tag is a copy here, so it gets only the fields that it has. */
export function writeApe(tag: taglib.ApeTag, changes: FieldChanges): void {
  for (const [field, value] of Object.entries(changes)) {
    const keys = namedKeys(field);
    const held = keys.flatMap((key) => tag.getItem(key)?.key ?? []);
    if (value === null) for (const key of held) tag.removeItem(key);
    // The others are stand-ins, or the rating of one player.
    const own = held.find((key) => OWN_IN_APE.test(key) || key.toLowerCase() === keys[0]);
    if (value !== null && own)
      tag.setStringValues(own, textsFor(field, value, tag.getItem(own)?.text));
  }
}

const ITUNES = 'com.apple.iTunes';

/** The item of each field. The others are freeform items. */
const ITEMS: Readonly<Record<string, string>> = {
  title: '©nam',
  creator: '©ART',
  album: '©alb',
  genre: '©gen',
  description: '©cmt',
  tags: 'keyw',
  date: '©day',
  copyright: 'cprt',
  album_artist: 'aART',
  composer: '©wrt',
  series: 'tvsh',
};

export function writeItunes(tag: taglib.Mpeg4AppleTag, changes: FieldChanges): void {
  const typeOf = (item: string): taglib.ByteVector =>
    taglib.ByteVector.fromString(item, taglib.StringType.Latin1);
  const put = (item: string, text: string): void => tag.setQuickTimeString(typeOf(item), text);
  for (const [field, value] of Object.entries(changes)) {
    if (value === null) {
      const items = field === 'rating' ? ['rate'] : ownKeys(field, MP4_FIELDS[field]);
      for (const item of items.filter(({ length }) => length === 4))
        put(item.replace(/^(.)art$/, '$1ART'), '');
      for (const key of namedKeys(field)) tag.setItunesStrings(ITUNES, key);
    }
    if (field === 'genre') put('gnre', '');
    const item = ITEMS[field];
    const [key = ''] = namedKeys(field);
    if (item) put(item, textFor(field, value, tag.getFirstQuickTimeString(typeOf(item))));
    else if (field === 'track') tag.track = Number(value);
    else if (field === 'disc') tag.disc = Number(value);
    else tag.setItunesStrings(ITUNES, key.toUpperCase(), ...textsFor(field, value));
  }
}
