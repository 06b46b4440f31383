/** The files that belong to a photo although no miner reads them for it. Only names are looked at. */
import { hasRawExtension } from '../../miners/lib/camera/raw-formats.js';
import { extensionOf, stemOf } from '../fs/paths.js';

/** RawTherapee, ART and DxO keep their edits under the whole name, and Apple under the stem. */
const AFTER_NAME = /^\.(?:pp3|out\.pp3|arp|dop)$/i;
const AFTER_STEM = /^\.aae$/i;

export const isRecipe = (name: string): boolean => /\.(?:pp3|arp|dop|aae)$/i.test(name);

const STILLS = 'jpg jpeg heic heif hif avif png tif tiff'.split(' ');
const CLIPS = ['mov', 'mp4'];

function kindOf(name: string): 'still' | 'raw' | 'clip' | undefined {
  const extension = extensionOf(name);
  if (STILLS.includes(extension)) return 'still';
  if (CLIPS.includes(extension)) return 'clip';
  return hasRawExtension(name) ? 'raw' : undefined;
}

const sameShot = (name: string, family: string[]): string[] =>
  family.filter((other) => other !== name && stemOf(other) === stemOf(name) && kindOf(other));

/** The other forms of one shot: a raw file and its JPEG, or the two halves of a Live Photo. */
export const partnersOf = (name: string, family: string[]): string[] =>
  kindOf(name) ? sameShot(name, family).filter((other) => kindOf(other) !== kindOf(name)) : [];

/** The files in which photo editors keep their work on `name`, each with its name beside `newName`. */
export function recipesOf(
  name: string,
  newName: string,
  family: string[],
): { name: string; newName: string; shared: boolean }[] {
  const stem = stemOf(name);
  return family.flatMap((other) => {
    const [afterName, afterStem] = [other.slice(name.length), other.slice(stem.length)];
    if (other.startsWith(name) && AFTER_NAME.test(afterName))
      return { name: other, newName: newName + afterName, shared: false };
    if (!kindOf(name) || !other.startsWith(stem) || !AFTER_STEM.test(afterStem)) return [];
    const shared = sameShot(name, family).length > 0;
    return { name: other, newName: stemOf(newName) + afterStem, shared };
  });
}
