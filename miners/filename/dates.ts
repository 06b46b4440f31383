/** The dates that cameras, phones, messengers and screenshot tools put into names. */
import { COMMON_FIELDS } from '../../src/model/fields.js';
import { fittingValue } from '../../src/model/values.js';

const DAY = String.raw`(?<year>19\d\d|20\d\d)(?<mark>[-_. ]?)(?<month>0[1-9]|1[0-2])\k<mark>(?<day>0[1-9]|[12]\d|3[01])`;
/** macOS and WhatsApp join day and time with a word of the user's language, such as `at` or `à`. */
const JOINT = String.raw`(?:[-_ T.]|, | - | \p{L}[\p{L}\p{M}. ]{0,8} )`;
const COMPACT_TIME = String.raw`${JOINT}?(?<h>[01]\d|2[0-3])(?<m>[0-5]\d)(?<s>[0-5]\d)(?:\d{3})?`;
const MARKED_TIME = String.raw`${JOINT}(?<h2>[01]?\d|2[0-3])[-_.:h](?<m2>[0-5]\d)[-_.:m](?<s2>[0-5]\d)(?:\s?(?<half>[AaPp][Mm])(?!\p{L}))?`;
const DATE = new RegExp(String.raw`(?<!\d)${DAY}(?:${COMPACT_TIME}|${MARKED_TIME})?(?!\d)`, 'u');

/** A digest or a UUID holds eight fitting digits now and then. */
const RANDOM = /[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}|(?<![\da-z])(?=\d*[a-f])[\da-f]{16,}/gi;
/** Milliseconds since 1970, from 2011 on, behind the prefixes of apps that are known to write them. */
const EPOCH = /^(?:FB_IMG_|mmexport|wx_camera_|FaceApp_)(1[3-9]\d{11})(?!\d)/;
/** Pixel phones name their files in UTC. */
const IN_UTC = /^PXL_/;

export function dateInName(name: string): string | undefined {
  const milliseconds = EPOCH.exec(name)?.[1];
  if (milliseconds) return `${new Date(+milliseconds).toISOString().slice(0, 19)}Z`;
  const parts = DATE.test(name) ? DATE.exec(name.replace(RANDOM, '#'))?.groups : undefined;
  if (!parts) return undefined;
  const { year, mark, month, day, half = '' } = parts;
  const [hour, minute, second] = [parts.h ?? parts.h2, parts.m ?? parts.m2, parts.s ?? parts.s2];
  // Eight bare digits may as well be a serial number, so their year must be one of digital pictures.
  if (!mark && !hour && !(Number(year) >= 1990 && Number(year) < 2040)) return undefined;
  const time = hour ? ` ${hour}:${minute}:${second}${half}${IN_UTC.test(name) ? 'Z' : ''}` : '';
  return fittingValue('date', `${year}-${month}-${day}${time}`, COMMON_FIELDS) as
    string | undefined;
}
