/** The JSON sidecars that programs write: Google Takeout's and yt-dlp's. */
import { CUT_LENGTH } from '../../src/fs/families.js';
import { extensionOf } from '../../src/fs/paths.js';
import { messageOf, MetamineError } from '../../src/model/errors.js';
import type { MinerContext } from '../../src/model/miner.js';
import type { Raw, RawValue } from '../../src/model/record.js';
import { pickFields } from '../../src/model/values.js';
import { lineAt } from '../../src/text/decode.js';
import { emptyReading, isMapping, putKey } from '../lib/typed-keys.js';
import type { Reading } from '../lib/typed-keys.js';
import { isPictureOrVideo } from './kinds.js';
import type { SidecarReading } from './reading.js';
import { TAKEOUT_FIELDS, YT_DLP_FIELDS } from './tags.js';
import { isCalledAfter } from './takeout-names.js';

/** How the download was made: signed addresses and the user's cookies, which no index should hold. */
const YT_DLP_PRIVATE = /^(?:_|(?:url|urls|manifest_url|fragment_base_url|cookies)$)/;

/** V8 gives the offset of some faults, and for others quotes the ten characters on either side. */
function offsetOf(message: string, text: string): number {
  const position = /at position (\d+)/.exec(message)?.[1];
  if (position) return Number(position);
  const [, cut, excerpt] = /', (\.\.\.)?"(.*)"(?:\.\.\.)? is not valid JSON$/s.exec(message) ?? [];
  if (excerpt === undefined) return text.length;
  return cut ? text.indexOf(excerpt) + 10 : text.indexOf(message.charAt(18));
}

/** JSON.parse takes any depth, at a great cost in time and memory. */
function refuseDeepNesting(text: string, limit: number): void {
  let depth = 0;
  let isInString = false;
  for (let at = 0; at < text.length; at++) {
    const char = text[at];
    if (char === '\\') at++;
    else if (char === '"') isInString = !isInString;
    else if (isInString) continue;
    else if (char === '}' || char === ']') depth--;
    else if ((char === '{' || char === '[') && ++depth > limit) {
      const cause = `nested more than ${limit} levels deep (limits.depth)`;
      throw new MetamineError('LIMIT', `line ${lineAt(text, at)}: ${cause}`);
    }
  }
}

function parseObject(content: string, { limits }: MinerContext): Raw {
  const text = content.trimEnd();
  refuseDeepNesting(text, limits.depth);
  let value: unknown;
  try {
    value = text === '' ? {} : JSON.parse(text);
  } catch (error) {
    const message = messageOf(error);
    const cause = message.replace(/(?: in JSON)? at position.*|, (?:\.\.\.)?".*/s, '');
    const line = lineAt(text, offsetOf(message, text));
    throw new MetamineError('BAD_INPUT', `line ${line}: not valid JSON: ${cause}`);
  }
  if (isMapping(value)) return value;
  throw new MetamineError('BAD_INPUT', 'line 1: expected a JSON object');
}

const isScalar = (value: RawValue): boolean => typeof value !== 'object' && value !== '';
const isFlat = (value: RawValue): boolean =>
  Array.isArray(value) ? value.length > 0 && value.every(isScalar) : isScalar(value);

function flatKeys(object: Raw, into: Raw = {}, prefix = ''): Raw {
  for (const [key, value] of Object.entries(object)) {
    if (isFlat(value)) putKey(into, prefix + key, value);
  }
  return into;
}

/** Takeout has the instant only, so the date is in UTC. */
function instantOf(seconds: RawValue | undefined): string | undefined {
  const date = new Date(Number(seconds) * 1000);
  return date.getTime() ? date.toISOString().replace('.000Z', 'Z') : undefined;
}

/** The file's name may have gained a number or an extension since, or have been cut. */
function isUploadName(title: string, name: string): boolean {
  if (isPictureOrVideo(title) || extensionOf(title) === extensionOf(name)) return true;
  return name.startsWith(title) || (name.length > CUT_LENGTH && isCalledAfter(name, title));
}

export function readTakeout(text: string, context: MinerContext, name: string): Reading {
  const object = parseObject(text, context);
  const raw = flatKeys(object);
  for (const [key, value] of Object.entries(object)) {
    if (isMapping(value)) flatKeys(value, raw, `${key}.`);
  }
  const people = Array.isArray(object.people) ? object.people.filter(isMapping) : [];
  if (people.length > 0) raw.people = people.flatMap(({ name }) => name ?? []).filter(isScalar);
  // An unknown place is written as 0, 0.
  const place = ['geoData', 'geoDataExif'].find(
    (key) => raw[`${key}.latitude`] || raw[`${key}.longitude`],
  );
  // Unless the user changed it, the title is the name that the file was uploaded under.
  const isFileName = typeof raw.title === 'string' && isUploadName(raw.title, name);
  const values = {
    ...raw,
    title: isFileName ? undefined : raw.title,
    taken: instantOf(raw['photoTakenTime.timestamp']),
    latitude: place && raw[`${place}.latitude`],
    longitude: place && raw[`${place}.longitude`],
  };
  return { ...emptyReading(), raw, fields: pickFields(values, TAKEOUT_FIELDS) };
}

/** The folder's name is no help: Takeout puts `_` for some signs there, and numbers albums of one name. */
export function readTakeoutAlbum(text: string, context: MinerContext): SidecarReading {
  const object = parseObject(text, context);
  const raw = flatKeys(isMapping(object.albumData) ? object.albumData : object, {}, 'album.');
  return { ...emptyReading(), raw, inherited: pickFields(raw, { album: ['album.title'] }) };
}

export function readYtDlp(text: string, context: MinerContext): Reading {
  const keys = Object.entries(flatKeys(parseObject(text, context)));
  const raw = Object.fromEntries(keys.filter(([key]) => !YT_DLP_PRIVATE.test(key)));
  return { ...emptyReading(), raw, fields: pickFields(raw, YT_DLP_FIELDS) };
}
