/** Changes to Vorbis comments, APE tags and iTunes items. */
import taglib from 'node-taglib-sharp';
import { listOf } from '../../src/model/changes.js';
import type { FieldValue } from '../../src/model/fields.js';
import type { FieldChanges } from '../../src/model/scribe.js';
import { MP4_FIELDS } from './tags/mp4.js';
import { NAMED_FIELDS } from './tags/named.js';

const RATING_KEYS = ['rating', 'fmps_rating'];

/** The plain words that the miner reads a field from, best first. */
export const namedKeys = (field: string): readonly string[] =>
  field === 'rating' ? RATING_KEYS : (NAMED_FIELDS[field] ?? []);

/** One text is split at semicolons when read, so a list of one or more is safe as that. */
export const asText = (value: FieldValue | null): string => listOf(value).join('; ');

/** Players expect percent. */
const namedValues = (field: string, value: FieldValue | null): string[] =>
  listOf(field === 'rating' && value !== null ? Math.round(Number(value) * 200) / 10 : value);

export function writeVorbis(comment: taglib.XiphComment, changes: FieldChanges): void {
  for (const [field, value] of Object.entries(changes)) {
    const [main = '', ...others] = namedKeys(field).map((key) => key.toUpperCase());
    // ffmpeg and others call the comment DESCRIPTION, which must not stay behind with the old text.
    const [old, synonym] = [main, 'DESCRIPTION'].map((key) => comment.getField(key).join());
    if (field === 'description' && value !== null && synonym && (!old || old === synonym)) {
      comment.setFieldAsStrings('DESCRIPTION', asText(value));
      if (!old) continue;
    }
    if (value === null || field === 'rating') for (const key of others) comment.removeField(key);
    // Some players keep a rating for each user, as `RATING:address`.
    if (field === 'rating')
      for (const key of comment.fieldNames) if (key.startsWith('RATING:')) comment.removeField(key);
    if (value === null) comment.removeField(main);
    else comment.setFieldAsStrings(main, ...namedValues(field, value));
  }
}

/** An APE tag is a copy here, so it gets only the fields that it has. */
export function writeApe(tag: taglib.ApeTag, changes: FieldChanges): void {
  for (const [field, value] of Object.entries(changes)) {
    const held = namedKeys(field).flatMap((key) => tag.getItem(key)?.key ?? []);
    if (value === null) for (const key of held) tag.removeItem(key);
    else if (held[0]) tag.setStringValues(held[0], namedValues(field, value));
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
};

export function writeItunes(tag: taglib.Mpeg4AppleTag, changes: FieldChanges): void {
  const put = (item: string, text: string): void =>
    tag.setQuickTimeString(taglib.ByteVector.fromString(item, taglib.StringType.Latin1), text);
  for (const [field, value] of Object.entries(changes)) {
    if (value === null) {
      const items = field === 'rating' ? ['rate'] : (MP4_FIELDS[field] ?? []);
      for (const item of items.filter(({ length }) => length === 4))
        put(item.replace(/^(.)art$/, '$1ART'), '');
      for (const key of namedKeys(field)) tag.setItunesStrings(ITUNES, key);
    }
    if (field === 'genre') put('gnre', '');
    const item = ITEMS[field];
    const [key = ''] = namedKeys(field);
    if (item) put(item, asText(value));
    else if (field === 'track') tag.track = Number(value);
    else tag.setItunesStrings(ITUNES, key.toUpperCase(), ...namedValues(field, value));
  }
}
