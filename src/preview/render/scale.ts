/** Turns what a miner found into a small, upright WebP picture. */
import { createRequire } from 'node:module';
import type Sharp from 'sharp';
import type { Metadata, SharpOptions } from 'sharp';
import { MetamineError } from '../../model/errors.js';
import type { Limits } from '../../model/limits.js';
import type { Preview } from '../../model/miner.js';

/** Of an image that is decoded a few rows at a time. */
const MOST_STREAMED_PIXELS = 500_000_000;

/** For each EXIF orientation: whether to mirror left and right, and the clockwise turn after that. */
const UPRIGHT: Readonly<Record<number, [isMirrored: boolean, degrees: number]>> = {
  2: [true, 0],
  3: [false, 180],
  4: [true, 180],
  5: [true, 270],
  6: [false, 90],
  7: [true, 90],
  8: [false, 270],
};

let library: typeof Sharp | undefined;

/** Throws if the package has no binary for this system. */
export function loadSharp(): typeof Sharp {
  if (library) return library;
  library = createRequire(import.meta.url)('sharp') as typeof Sharp;
  // Each picture is seen once, and the pool already uses all cores.
  library.cache(false);
  library.concurrency(1);
  return library;
}

/** The watchdog can end a worker, but not the threads of libvips, so a bomb is refused by its header. */
export function checkPixels(header: Metadata, limits: Limits): void {
  const { format, width, height, isProgressive } = header;
  if (format === 'svg') return;
  const isStreamed = ['jpeg', 'png', 'tiff'].includes(format) && !isProgressive;
  if (width * height > (isStreamed ? MOST_STREAMED_PIXELS : limits.memory / 4))
    throw new MetamineError('LIMIT', `an image of ${width} by ${height} pixels is too large`);
}

export async function scale(preview: Preview, size: number, limits: Limits): Promise<Uint8Array> {
  const { image, pixels, orientation = 1 } = preview;
  const options: SharpOptions = { failOn: 'none', limitInputPixels: false };
  // Given as bytes, an SVG has no base address, and librsvg then loads nothing but `data:` URLs.
  const picture = loadSharp()(image, { ...options, raw: pixels && { ...pixels, channels: 4 } });
  const header = await picture.metadata();
  checkPixels(header, limits);
  const turn = (header.orientation ?? 1) === 1 ? UPRIGHT[orientation] : undefined;
  picture.resize(size, size, { fit: 'inside', withoutEnlargement: header.format !== 'svg' });
  if (turn) picture.flop(turn[0]).rotate(turn[1]);
  else picture.autoOrient();
  return picture
    .webp({ quality: 80, effort: 2 })
    .timeout({ seconds: Math.min(Math.ceil(limits.timeout), 3600) })
    .toBuffer();
}
