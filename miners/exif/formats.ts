import type { MinedFile } from '../../src/model/miner.js';

export type Container =
  | 'jpeg'
  | 'png'
  | 'gif'
  | 'webp'
  | 'tiff'
  | 'heif'
  | 'cr3'
  | 'raf'
  | 'xmp'
  | 'psd'
  | 'jxl'
  | 'bmp'
  | 'ico';

const CONTAINERS: Readonly<Record<string, Container>> = {
  'image/jpeg': 'jpeg',
  'image/png': 'png',
  'image/gif': 'gif',
  'image/webp': 'webp',
  'image/heic': 'heif',
  'image/heif': 'heif',
  'image/avif': 'heif',
  'image/tiff': 'tiff',
  'image/x-adobe-dng': 'tiff',
  'image/x-canon-cr2': 'tiff',
  'image/x-nikon-nef': 'tiff',
  'image/x-nikon-nrw': 'tiff',
  'image/x-sony-arw': 'tiff',
  'image/x-sony-sr2': 'tiff',
  'image/x-olympus-orf': 'tiff',
  'image/x-panasonic-rw2': 'tiff',
  'image/x-pentax-pef': 'tiff',
  'image/x-samsung-srw': 'tiff',
  'image/x-canon-cr3': 'cr3',
  'image/x-fuji-raf': 'raf',
  'image/vnd.adobe.photoshop': 'psd',
  'image/jxl': 'jxl',
  'image/bmp': 'bmp',
  'image/vnd.microsoft.icon': 'ico',
};

/** A bitmap has no place for tags, and the rewrite of the others cannot be verified. */
export const READ_ONLY: ReadonlySet<Container | undefined> = new Set(['psd', 'jxl', 'bmp', 'ico']);

export function containerOf(file: MinedFile): Container | undefined {
  if (file.mime === 'application/rdf+xml') return file.extension === 'rdf' ? undefined : 'xmp';
  return CONTAINERS[file.mime];
}
