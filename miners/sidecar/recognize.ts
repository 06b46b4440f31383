/** Whether a file that is called like a sidecar is one. A damaged one counts, so that it is reported. */
import { stemOf } from '../../src/fs/paths.js';
import { decodeFile } from '../../src/text/decode.js';
import { isPictureOrVideo } from './kinds.js';
import { isAlbumName } from './takeout-names.js';

/** The keys that only Takeout has. They come early in the file. */
const TAKEOUT_MARK =
  /"(?:photoTakenTime|creationTime)"\s*:\s*\{\s*"(?:timestamp|formatted)"|"geoData(?:Exif)?"\s*:\s*\{\s*"latitude"|"googlePhotosOrigin"\s*:|"imageViews"\s*:\s*"/;
const PHOTO_KEYS = /^(?:title|description|url|people|tags|favorited|photoTakenTime|geoData\w*)$/;
const ALBUM_MARK =
  /"(?:albumData|sharedAlbumComments)"\s*:|"date"\s*:\s*\{\s*"timestamp"\s*:\s*"\d+",\s*"formatted"/;
const ALBUM_KEYS =
  /^(?:title|description|access|date|location|geoData|enrichments|sharedAlbumComments|albumData)$/;
/** The first element, after the declaration and the comments that Kodi's managers write. */
const KODI_ROOT =
  /^(?:\s|<\?[^>]*>|<!--(?:(?!-->)[^])*-->)*<(?:movie|episodedetails|musicvideo|album)[\s>]/;

function keysOf(text: string): string[] {
  try {
    const value: unknown = JSON.parse(text);
    return typeof value === 'object' && value !== null ? Object.keys(value) : [];
  } catch {
    return [];
  }
}

function isAlbum(text: string): boolean {
  if (ALBUM_MARK.test(text)) return true;
  const keys = keysOf(text);
  return keys.includes('title') && keys.every((key) => ALBUM_KEYS.test(key));
}

/** Tools that tidy an export leave some of the keys only. That counts beside a picture or a video. */
function isTakeout(name: string, text: string): boolean {
  // A list of such objects is some tool's collection of them.
  if (/^\s*\[/.test(text)) return false;
  if (TAKEOUT_MARK.test(text)) return true;
  const keys = isPictureOrVideo(stemOf(name)) ? keysOf(text) : [];
  return keys.length > 0 && keys.every((key) => PHOTO_KEYS.test(key));
}

/** `a_01.jpg.xmp` may also be what is left of a deleted `a_01.jpg`, and then names that as its source. */
const isDuplicate = (name: string, text: string): boolean =>
  /DerivedFrom(?:="|>)([^"<]*)/.exec(text)?.[1] !== stemOf(name);

export function isSidecarContent(name: string, head: Buffer): boolean {
  const { text } = decodeFile(head, {});
  if (name.endsWith('.xmp')) return isDuplicate(name, text);
  if (!name.endsWith('.json')) return KODI_ROOT.test(text);
  return isAlbumName(name) ? isAlbum(text) : isTakeout(name, text);
}
