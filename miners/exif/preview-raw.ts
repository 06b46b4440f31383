import type { Limits } from '../../src/model/limits.js';
import type { MinedFile, Preview } from '../../src/model/miner.js';
import { wholeFile } from '../lib/binary/whole-file.js';
import { bestJpeg, jpegAt, searchJpegs } from '../lib/picture/embedded-jpeg.js';
import type { EmbeddedJpeg } from '../lib/picture/embedded-jpeg.js';
import { Tiff } from './directory.js';
import type { Directory } from './directory.js';
import { Findings } from './findings.js';
import { walkCr3, walkRaf } from './raw-photo.js';

const Tag = {
  subfileType: 0x00fe,
  photometric: 0x0106,
  strips: 0x0111,
  orientation: 0x0112,
  subDirectories: 0x014a,
  jpeg: 0x0201,
} as const;

/** Grey, RGB and YCbCr. The other kinds are the sensor's data, masks and depth maps. */
const LAST_VIEWABLE_KIND = 6;
const MOST_DIRECTORIES = 16;

function jpegsIn(directory: Directory): EmbeddedJpeg[] {
  const [kind = 0] = directory.numbers(Tag.photometric);
  const strips = directory.numbers(Tag.strips);
  const isViewable = kind <= LAST_VIEWABLE_KIND && strips.length === 1;
  const starts = [...directory.numbers(Tag.jpeg), ...(isViewable ? strips : [])];
  return starts.flatMap((start) => jpegAt(directory.tiff.bytes, start) ?? []);
}

/** The pictures that the directories name: those in the chain from the first, and those below them. */
function listedJpegs(ifd0: Directory, found: Findings): EmbeddedJpeg[] {
  const directories = [ifd0];
  for (const directory of directories) {
    for (const offset of [...directory.numbers(Tag.subDirectories), directory.next]) {
      if (offset && directories.length < MOST_DIRECTORIES)
        found.attempt('directory', () => directories.push(ifd0.tiff.directory(offset)));
    }
  }
  return directories.flatMap(jpegsIn);
}

/** The sensor's data is never developed: a raw photo is shown by the picture that its camera made. */
export function previewRaw(
  file: MinedFile,
  container: 'tiff' | 'cr3' | 'raf',
  size: number,
  limits: Limits,
): Preview | undefined {
  const found = new Findings(limits);
  const jpegs: EmbeddedJpeg[] = [];
  found.attempt('raw photo', () => {
    if (container !== 'tiff') return (container === 'cr3' ? walkCr3 : walkRaf)(file, found);
    const ifd0 = new Tiff(file).directory();
    found.exif.push({ ifd0 });
    jpegs.push(...listedJpegs(ifd0, found));
  });
  // A DNG lists all its pictures, and a search would find the tiles of its sensor's data.
  if (file.mime !== 'image/x-adobe-dng' && !jpegs.some(({ side }) => side >= size))
    jpegs.push(...searchJpegs(file));
  const ifd0 = found.exif[0]?.ifd0;
  const image = bestJpeg(jpegs, size, limits.memory / 8);
  if (image) return { image, orientation: ifd0?.numbers(Tag.orientation)[0] };
  // The first directory may be a small picture that is not compressed.
  const isReduced = container === 'tiff' && ifd0?.numbers(Tag.subfileType)[0] === 1;
  return isReduced ? { image: wholeFile(file, limits) } : undefined;
}
