import type { FieldMap } from '../../../src/model/values.js';
import { positionOf } from '../../lib/camera/values.js';
import type { Tags } from '../findings.js';

/** Keys that are plain words: Vorbis, APE and Matroska tags, and the custom keys of other formats. */
export const NAMED_FIELDS: FieldMap = {
  title: ['title'],
  creator: ['artist', 'artists', 'author', 'performer', 'albumartist', 'album artist', 'director'],
  album: ['album'],
  genre: ['genre'],
  description: ['comment', 'description', 'comments', 'summary', 'synopsis'],
  tags: ['keywords', 'tags'],
  date: ['date', 'date_recorded', 'date_released', 'date_release', 'year', 'originaldate'],
  track: ['tracknumber', 'track', 'part_number'],
  copyright: ['copyright'],
  language: ['language'],
  url: ['url', 'purl', 'website', 'weblink'],
  make: ['make', 'com.apple.quicktime.make', 'com.android.manufacturer'],
  model: ['model', 'com.apple.quicktime.model', 'com.android.model'],
  album_artist: ['albumartist', 'album artist', 'album_artist'],
  composer: ['composer'],
  disc: ['discnumber', 'disc', 'disk'],
  publisher: ['publisher', 'label', 'organization'],
  series: ['series', 'show'],
  isbn: ['isbn'],
  lens: ['com.apple.quicktime.camera.lens_model'],
  location: ['com.apple.quicktime.location.name', 'recording_location'],
};

/** A format's own keys, then the plain words. */
export function withNamedFields(own: FieldMap): FieldMap {
  const map = { ...NAMED_FIELDS };
  for (const field in own) map[field] = [...(own[field] ?? []), ...(NAMED_FIELDS[field] ?? [])];
  return map;
}

/** Players count in stars or, above 5, in percent. -1 stands for rejected. */
export function ratingOf(value: string | number): number | undefined {
  const number = value === '' ? NaN : Number(value);
  if (number === -1) return number;
  if (!(number >= 0 && number <= 100)) return undefined;
  return number <= 5 ? number : number / 20;
}

/** ISO 6709: `+48.8577+002.2950/`, in degrees, or with minutes and seconds run together. */
export function derivePosition(tags: Tags, text: string): void {
  const parts = /^([+-])(\d+)(\.\d+)?([+-])(\d+)(\.\d+)?/.exec(text);
  if (!parts) return;
  const angle = (at: number, degreeDigits: number): number => {
    const [sign, whole = '', fraction = ''] = parts.slice(at, at + 3);
    const places = Math.max(0, Math.ceil((whole.length - degreeDigits) / 2));
    let rest = Number(whole + fraction);
    let below = 0;
    for (let place = 0; place < places; place++) {
      below = (below + (rest % 100)) / 60;
      rest = Math.floor(rest / 100);
    }
    return (sign === '-' ? -1 : 1) * (rest + below);
  };
  deriveCoordinates(tags, angle(1, 2), angle(4, 3));
}

export function deriveCoordinates(tags: Tags, latitude: number, longitude: number): void {
  const position = positionOf(latitude, longitude);
  tags.derive('latitude', position?.latitude);
  tags.derive('longitude', position?.longitude);
}

const BULKY = /^(?:metadata_block_picture|coverart|(?:un)?(?:synced ?)?lyrics|cuesheet|log)\b/i;

/** Whether a key holds a picture or a whole document, which `raw` leaves out. */
export function isBulky(key: string): boolean {
  return BULKY.test(key);
}

/** Adds a key that is a plain word, with the rating or position that it stands for. */
export function addNamed(tags: Tags, key: string, value: string | number): void {
  if (isBulky(key)) return;
  tags.add(key, value);
  const name = key.toLowerCase();
  if (name === 'rating') tags.derive('rating', ratingOf(value));
  else if (name === 'fmps_rating' || name.startsWith('rating:')) {
    // FMPS writes -1 for a song that has no rating.
    tags.derive(
      'rating',
      value === '' || +value < 0 ? undefined : ratingOf(+value <= 1 ? +value * 100 : value),
    );
  } else if (name === 'location' || name.endsWith('.iso6709')) derivePosition(tags, String(value));
}
