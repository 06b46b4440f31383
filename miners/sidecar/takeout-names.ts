/**
 * What Google Takeout calls its sidecars. It adds `.supplemental-metadata` to the file's name (since
 * 2024), cuts that to 46 characters, and then adds the file's number and `.json`. So `a(1).jpg` has
 * `a.jpg(1).json`. Edited copies and the videos of live photos have none of their own.
 */
import { CUT_LENGTH } from '../../src/fs/families.js';
import { extensionOf, stemOf } from '../../src/fs/paths.js';
import type { Claim } from '../../src/model/companion-rules.js';
import { isPicture, isPictureOrVideo, isVideo } from './kinds.js';

const SUPPLEMENT = 'supplemental-metadata';

/** `metadata` in the languages of Google accounts. */
const ALBUM =
  /^(?:m[eé]ta[ -]?(?:d|adat|gegev|tied|veri|údaj|pod|andm)\p{L}{0,9}|мета(?:дан|подац)\p{L}{1,3}|μεταδεδομένα|メタデータ|메타데이터|元数据|元數據|中繼資料|מטא[ -]?נתונים|البيانات الوصفية|ข้อมูลเมตา|siêu dữ liệu|मेटाडेटा)(?:\(\d+\))?\.json$/iu;

/** The starts of the words for "edited" and its like. Any word outside ASCII is taken for one. */
const EDITED =
  /^(?:(?:ha |di|ge|na)?edit|edyt|zmod|bearbeit|bewerk|modifi|redig|redag|muok|muud|szerk|uprav|ured|izmen|effe[ck]t|efe[ck]t|efeit|smile$|mix$|motion$)/i;
const NOT_ASCII = /\P{ASCII}/u;
const ADDED_WORD = /-(\p{L}[\p{L}\p{M} ]*)?$/u;

export const ALBUM_KEY = 'album';

export const isAlbumName = (name: string): boolean =>
  /^[mM\x80-\uffff]|^si/.test(name) && ALBUM.test(name.normalize());

/** Splits `a(1)` into `a` and `(1)`. */
function splitNumber(text: string): [string, string] {
  const number = text.endsWith(')') ? (/(?<=.)\(\d+\)$/.exec(text)?.[0] ?? '') : '';
  return [text.slice(0, text.length - number.length), number];
}

/** Takeout and cameras disagree on the case of an extension. */
function nameKey(name: string, number = ''): string {
  const stem = stemOf(name);
  return `name/${stem}${number}${name.slice(stem.length).toLowerCase()}`;
}

const cutKey = (text: string, number: string): string =>
  `cut/${text.normalize().slice(0, CUT_LENGTH)}/${number}`;

const isCut = (base: string): boolean =>
  base.length >= CUT_LENGTH &&
  [base.length, base.normalize().length, [...base].length].includes(CUT_LENGTH);

interface SidecarName {
  /** Without the number and `.json`. */
  base: string;
  number: string;
  /** The base without `.supplemental-metadata`, or what was left of that. */
  described: string;
}

function parse(name: string): SidecarName {
  const [base, number] = splitNumber(name.slice(0, -'.json'.length));
  const [before, last] = [stemOf(base), extensionOf(base)];
  // `a.s.json` may also describe the assembler file `a.s`.
  const isSupplement =
    last !== '' &&
    SUPPLEMENT.startsWith(last) &&
    (last.length > 3 || isCut(base) || isPictureOrVideo(before));
  return { base, number, described: isSupplement ? before : base };
}

/** `name` ends in `.json`. */
export function takeoutClaim(name: string): Claim {
  if (isAlbumName(name)) return { keys: [ALBUM_KEY], isDoubtful: true, describesSiblings: true };
  const { base, number, described } = parse(name);
  const keys = [nameKey(described, number)];
  if (isPicture(described)) keys.push(`picture/${stemOf(described)}${number}`);
  // Without an extension, a dot in the name is no extension's.
  else if (!isVideo(described)) keys.push(`stem/${described}${number}`);
  if (isCut(base)) keys.push(cutKey(base, number), cutKey(base, 'any'));
  return { keys, isDoubtful: !base.includes('.supplemental', described.length) };
}

/** The keys of a picture's or a video's own sidecar, where that is not called after its whole name. */
function shortenedKeys(stem: string, extension: string): string[] {
  const keys = [`stem/${stem}`];
  if (stem.length + extension.length < CUT_LENGTH - 1) return keys;
  const [bare, number] = splitNumber(stem);
  const whole = `${bare}${extension}.${SUPPLEMENT}`;
  // Files that differ only after the cut have numbered sidecars, which their titles tell apart.
  keys.push(cutKey(whole, number || 'any'));
  // The number may be a part of the name that was uploaded.
  if (number && bare.length < CUT_LENGTH)
    keys.push(cutKey(`${stem}${extension}.${SUPPLEMENT}`, ''));
  return keys;
}

/** The stem of the original, if this is the stem of an edited copy. */
function uneditedStem(stem: string): string | undefined {
  const [bare, number] = splitNumber(stem);
  const added = ADDED_WORD.exec(bare);
  if (!added) return undefined;
  const word = added[1] ?? '';
  const isEdited = bare.length > CUT_LENGTH || EDITED.test(word) || NOT_ASCII.test(word);
  return isEdited ? bare.slice(0, added.index) + number : undefined;
}

/** The keys of a file's own sidecar, or else of the one that it borrows. */
export function takeoutKeys(name: string, isClaimed: (key: string) => boolean): string[] {
  const stem = stemOf(name);
  const own = nameKey(name);
  if (stem !== name && isClaimed(own)) return [own];
  if (!isPictureOrVideo(name)) return [];
  const extension = name.slice(stem.length);
  const groups = [shortenedKeys(stem, extension)];
  if (isVideo(name)) groups.push([`picture/${stem}`, `picture/${name}`]);
  const original = uneditedStem(stem);
  if (original !== undefined) {
    groups.push([nameKey(original + extension)]);
    // An edited HEIC or raw photo comes as a JPEG.
    groups.push([`picture/${original}`, ...shortenedKeys(original, extension)]);
  }
  return groups.find((keys) => keys.some(isClaimed))?.filter(isClaimed) ?? [];
}

/** Whether other files' sidecars may have this name too, but for the number. */
export const hasCutName = (sidecar: string): boolean => {
  const { base, described } = parse(sidecar);
  return isCut(base) && base === described;
};

export const numberOfSidecar = (sidecar: string): string => parse(sidecar).number;

/** Whether a file is called after a title, as far as the cut left it. Takeout puts `_` for some signs. */
export function isCalledAfter(name: string, title: string): boolean {
  const plain = (text: string): string => text.normalize().replace(/[^\p{L}\p{N}.]/gu, '_');
  return plain(title).startsWith(plain(stemOf(name)));
}

/** Only Takeout needs the cut, so the new name is whole. */
export function renamedTakeout(sidecar: string, newName: string): string {
  const { base, described } = parse(sidecar);
  return base === described ? `${newName}.json` : `${newName}.${SUPPLEMENT}.json`;
}
