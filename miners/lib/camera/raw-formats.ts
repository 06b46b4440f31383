import type { MinedFile } from '../../../src/model/miner.js';

const RAW_TYPES = /^image\/x-(?:adobe-dng|canon|nikon|sony|olympus|panasonic|fuji|pentax|samsung)/;

/** Raw formats that have no type of their own here. Most of them look like TIFF. */
const RAW_EXTENSIONS = '3fr crw dcr erf fff gpr iiq k25 kdc mef mos mrw rwl srf x3f'.split(' ');

export function isCameraRaw(file: MinedFile): boolean {
  return RAW_TYPES.test(file.mime) || RAW_EXTENSIONS.includes(file.extension);
}
