import type { MinedFile } from '../../../src/model/miner.js';

const RAW_TYPES = /^image\/x-(?:adobe-dng|canon|nikon|sony|olympus|panasonic|fuji|pentax|samsung)/;

/** Raw formats that have no type of their own here. Most of them look like TIFF. */
const RAW_EXTENSIONS = '3fr crw dcr erf fff gpr iiq k25 kdc mef mos mrw rwl srf x3f'.split(' ');

/** Those of the raw formats that have a type. */
const TYPED_EXTENSIONS = 'arw cr2 cr3 dng nef nrw orf pef raf rw2 sr2 srw'.split(' ');

export function hasRawExtension(name: string): boolean {
  const extension = name.slice(name.lastIndexOf('.') + 1).toLowerCase();
  return TYPED_EXTENSIONS.includes(extension) || RAW_EXTENSIONS.includes(extension);
}

export function isCameraRaw(file: MinedFile): boolean {
  return RAW_TYPES.test(file.mime) || RAW_EXTENSIONS.includes(file.extension);
}
