/** Decodes a picture for OCR: upright by its orientation tag, and on white. */
import { chunksOf } from '../../../miners/lib/binary/chunks.js';
import type { Bitmap } from '../../model/document-text.js';
import { MetamineError } from '../../model/errors.js';
import type { Limits } from '../../model/limits.js';
import type { MinedFile } from '../../model/miner.js';
import { checkPixels, loadSharp } from '../../preview/render/scale.js';

export interface Picture {
  pages: number;
  /** Pages count from 1. `size` is the most pixels of a side. */
  draw: (page: number, size: number) => Promise<Bitmap>;
}

export async function openPicture(file: MinedFile, limits: Limits): Promise<Picture> {
  if (file.size > limits.memory / 2)
    throw new MetamineError('LIMIT', 'the picture is too large for OCR (limits.memory)');
  const bytes = Buffer.alloc(file.size);
  let length = 0;
  for await (const chunk of chunksOf(file)) length += chunk.copy(bytes, length);
  const sharp = loadSharp();
  const options = { failOn: 'none', limitInputPixels: false } as const;
  // The further pictures of other formats are the frames of an animation.
  const { pages = 1 } = file.mime === 'image/tiff' ? await sharp(bytes, options).metadata() : {};
  const draw = async (page: number, size: number): Promise<Bitmap> => {
    const picture = sharp(bytes, { ...options, page: page - 1 });
    checkPixels(await picture.metadata(), limits);
    const { data, info } = await picture
      .autoOrient()
      .resize(size, size, { fit: 'inside', withoutEnlargement: true })
      .flatten({ background: 'white' })
      .toColourspace('srgb')
      .ensureAlpha()
      .raw()
      .timeout({ seconds: Math.min(Math.ceil(limits.timeout), 3600) })
      .toBuffer({ resolveWithObject: true });
    return { image: data, pixels: { width: info.width, height: info.height } };
  };
  return { pages, draw };
}
