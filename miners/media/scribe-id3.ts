/** Changes to ID3 tags. A tag keeps its version; a new one is ID3v2.4. */
import taglib from 'node-taglib-sharp';
import { listOf } from '../../src/model/changes.js';
import type { FieldValue } from '../../src/model/fields.js';
import type { FieldChanges } from '../../src/model/scribe.js';
import { RATING_OWNER } from './scribe-roles.js';
import { asText, namedKeys, ownKeys, textFor, textsFor } from './scribe-tags.js';
import { ID3_FIELDS } from './tags/id3-frames.js';

const { Id3v2CommentsFrame, Id3v2PopularimeterFrame, Id3v2UserTextInformationFrame } = taglib;

taglib.Id3v2Settings.defaultVersion = 4;
taglib.Id3v2Settings.useNumericGenres = false;

const TEXT_FRAMES: Readonly<Record<string, string>> = {
  title: 'TIT2',
  creator: 'TPE1',
  album: 'TALB',
  genre: 'TCON',
  track: 'TRCK',
  copyright: 'TCOP',
  language: 'TLAN',
  album_artist: 'TPE2',
  composer: 'TCOM',
  disc: 'TPOS',
  publisher: 'TPUB',
};

const PARSED = [...Object.values(TEXT_FRAMES), 'TXXX', 'COMM', 'POPM'];

// The library garbles or drops some frames that it knows, so all that it need not parse stay bytes.
taglib.Id3v2FrameFactory.addFrameCreator((data, offset, header, version) => {
  const id = header.frameId.toString();
  const isWhole = data.length - offset > header.frameSize;
  if (PARSED.includes(id) || !isWhole) return undefined as unknown as taglib.Id3v2Frame;
  const stored = data.subarray(offset, version === 2 ? 3 : 4).toString(taglib.StringType.Latin1);
  header.frameId = new taglib.Id3v2FrameIdentifier(version === 4 ? stored : id, stored, stored);
  return taglib.Id3v2UnknownFrame.fromOffsetRawData(data, offset, header, version);
});

/** The start of a custom link that has no description, in hexadecimal. */
const UNNAMED_LINK = /^(?:0[03]00|0[12](?:fffe|feff)?0000)/;

/** Frames that give way whenever their field is written. */
const REPLACED: Readonly<Record<string, readonly string[]>> = {
  description: ['comm'],
  tags: ['tkwd'],
  date: ['tdrc', 'tyer', 'tdat', 'time'],
  url: ['wxxx', 'woaf'],
};

/** The popularimeter values that Windows gives to one to five stars. */
const POPULARITY = [0, 1, 64, 128, 196, 255];

/** A frame's name as the miner spells it. */
function keyOf(frame: taglib.Id3v2Frame): string {
  const id = frame.frameId.toString().toLowerCase();
  if (id === 'wxxx' && frame instanceof taglib.Id3v2UnknownFrame)
    return UNNAMED_LINK.test(Buffer.from(frame.data.toByteArray()).toString('hex')) ? id : '';
  const name = (frame as { description?: string }).description?.toLowerCase();
  return !name ? id : id === 'txxx' ? name : `${id}:${name}`;
}

function setText(tag: taglib.Id3v2Tag, id: string, ...texts: string[]): void {
  const identifier = taglib.Id3v2FrameIdentifiers[id];
  if (identifier) tag.setTextFrame(identifier, ...texts);
}

/** Before ID3v2.4 the year, the day (DDMM) and the time (HHMM) are three frames. */
function setDate(tag: taglib.Id3v2Tag, date: string): void {
  if (tag.version === 4) return setText(tag, 'TDRC', date);
  const [year = '', month, day, hour, minute] = date.split(/\D/);
  setText(tag, 'TYER', year);
  if (day) setText(tag, 'TDAT', `${day}${month}`);
  if (minute) setText(tag, 'TIME', `${hour}${minute}`);
}

/** The ratings of other players stay, behind the one that is to be read. Play counts always stay. */
function setRating(tag: taglib.Id3v2Tag, stars: FieldValue | null): void {
  const frames = tag.frames.filter((frame) => frame instanceof Id3v2PopularimeterFrame);
  const custom = tag.frames.filter((frame) => /^(?:fmps_rating$|rating:)/.test(keyOf(frame)));
  for (const frame of custom) tag.removeFrame(frame);
  if (stars === null) return frames.forEach((frame) => (frame.rating = 0));
  const found = frames.find(({ user }) => user === RATING_OWNER);
  const own = found ?? Id3v2PopularimeterFrame.fromUser(RATING_OWNER);
  own.rating = POPULARITY[Math.round(Number(stars))] ?? 0;
  for (const frame of frames) tag.removeFrame(frame);
  // A popularimeter has no value for "rejected", and its 0 means unrated.
  if (Number(stars) <= 0) addValue(tag, 'rating', stars, []);
  const first = own.rating > 0 ? [own] : [];
  for (const frame of new Set([...first, ...frames, ...custom])) tag.addFrame(frame);
}

/** The texts of the frame that holds a field. Before ID3v2.4 the library splits some at slashes. */
function textsIn(tag: taglib.Id3v2Tag, field: string): string[] {
  const key = TEXT_FRAMES[field]?.toLowerCase() ?? namedKeys(field)[0];
  const frame = tag.frames.find((one) => keyOf(one) === key);
  const texts = frame instanceof taglib.Id3v2TextInformationFrame ? frame.text : [];
  return tag.version === 4 || texts.length < 2 ? texts : [texts.join('/')];
}

function addValue(tag: taglib.Id3v2Tag, field: string, value: FieldValue, old: string[]): void {
  const id = TEXT_FRAMES[field];
  const text = textFor(field, value, old[0]);
  if (id) setText(tag, id, ...(tag.version === 4 ? textsFor(field, value, old) : [text]));
  else if (field === 'date') setDate(tag, String(value));
  else if (field === 'url') setText(tag, 'WOAF', String(value));
  else if (field === 'description') {
    tag.addFrame(Object.assign(Id3v2CommentsFrame.fromDescription('', 'eng'), { text: value }));
  } else {
    const [name = field] = namedKeys(field);
    const frame = Id3v2UserTextInformationFrame.fromDescription(name.toUpperCase());
    tag.addFrame(Object.assign(frame, { text: [text] }));
  }
}

export function writeId3v2(tag: taglib.Id3v2Tag, changes: FieldChanges): void {
  for (const [field, value] of Object.entries(changes)) {
    // ffmpeg keeps a field in a custom frame under its plain name, and prefers that when reading.
    const plain = namedKeys(field).slice(0, 1);
    const gone = [
      ...plain,
      ...(REPLACED[field] ?? []),
      ...(value === null ? ownKeys(field, ID3_FIELDS[field]) : []),
    ];
    const old = textsIn(tag, field);
    for (const frame of tag.frames.filter((one) => gone.includes(keyOf(one))))
      tag.removeFrame(frame);
    if (field === 'rating') setRating(tag, value);
    else if (value !== null) addValue(tag, field, value, old);
  }
}

/** ID3v1 is a copy for old players. What Latin-1 cannot spell is blanked rather than left stale. */
export function writeId3v1(tag: taglib.Id3v1Tag, changes: FieldChanges): void {
  for (const [field, value] of Object.entries(changes)) {
    const text = /^[ -\xff]*$/.test(asText(value)) ? asText(value) : '';
    if (field === 'title' || field === 'album') tag[field] = text;
    else if (field === 'description') tag.comment = text;
    else if (field === 'creator') tag.performers = [text];
    else if (field === 'genre') tag.genres = listOf(value);
    else if (field === 'date') tag.year = parseInt(text) || 0;
    else if (field === 'track') tag.track = Number(value);
  }
}
