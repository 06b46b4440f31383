import { statSync } from 'node:fs';
import sharp from 'sharp';
import { SourceFile } from '../../src/mine/source-file.js';
import { DEFAULT_LIMITS } from '../../src/model/limits.js';

const COLOURS = { r: [255, 0, 0], g: [0, 255, 0], b: [0, 0, 255], y: [255, 255, 0] };

/** A picture of 3:2 whose quarters have the colours of these letters, in reading order. */
export function quarters(letters = 'rgby', width = 96, height = (width * 2) / 3) {
  const pixels = Buffer.from([...letters].flatMap((letter) => COLOURS[letter]));
  const raw = { width: 2, height: 2, channels: 3 };
  return sharp(pixels, { raw }).resize(width, height, { fit: 'fill', kernel: 'nearest' });
}

/** What a picture shows, such as `96x64 rgby`. A `-` is transparent. */
export async function describePicture(bytes) {
  const { data, info } = await sharp(bytes)
    .ensureAlpha()
    .raw()
    .toBuffer({ resolveWithObject: true });
  const letterAt = (x, y) => {
    const at = (Math.floor(info.height * y) * info.width + Math.floor(info.width * x)) * 4;
    const distance = (letter) =>
      Math.hypot(...COLOURS[letter].map((value, n) => value - data[at + n]));
    const [nearest] = Object.keys(COLOURS).sort((a, b) => distance(a) - distance(b));
    return data[at + 3] < 128 ? '-' : distance(nearest) < 170 ? nearest : '?';
  };
  const letters = [0.25, 0.75].flatMap((y) => [0.25, 0.75].map((x) => letterAt(x, y)));
  return `${info.width}x${info.height} ${letters.join('')}`;
}

/** The keys of a file's record that previews look at. */
export function recordOf(path, id = 1) {
  const { size, mtimeMs } = statSync(path);
  const file = new SourceFile(path, size, DEFAULT_LIMITS);
  const { mime } = file;
  file.close();
  return {
    id,
    path,
    size,
    mime,
    mtime: new Date(Math.round(mtimeMs)).toISOString(),
    indexed: 'first',
  };
}
