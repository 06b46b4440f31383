import type { BuiltInMiner, RefineType } from '../../src/model/built-in.js';
import { brandsOf } from '../lib/binary/brands.js';

const TIFF_RAWS = /^image\/x-(adobe|nikon|sony|pentax|samsung|canon-cr2)/;

const tiff: RefineType = ({ head }, named) => {
  if (head.toString('latin1', 8, 10) === 'CR') return 'image/x-canon-cr2';
  return named && TIFF_RAWS.test(named) ? named : 'image/tiff';
};

/** Any other brand is audio or video. */
const isoImage: RefineType = ({ head }) => {
  const brands = brandsOf(head);
  if (brands.startsWith('crx ')) return 'image/x-canon-cr3';
  if (/^(....)*avi[fs]/s.test(brands)) return 'image/avif';
  if (/^(....)*he[iv][cxms]/s.test(brands)) return 'image/heic';
  if (/^(....)*(mif[1-3]|miaf|msf1|avc[is]|jpeg|jpgs|j2ki|vvi[cs])/s.test(brands))
    return 'image/heif';
  return undefined;
};

/** The two bytes that start a bare codestream are too few to overrule a name, or the lack of one. */
const jpegXl: RefineType = ({ head }, named) =>
  head[0] === 0 || named?.startsWith('image/') ? 'image/jxl' : undefined;

export default {
  order: 50,
  reads: 'EXIF, IPTC, XMP and size of images',
  ignoresFields: 'always',
  types: {
    'image/jpeg': 'jpg jpeg jpe jfif',
    'image/png': 'png apng',
    'image/gif': 'gif',
    'image/webp': 'webp',
    'image/tiff': 'tif tiff',
    'image/heic': 'heic hif',
    'image/heif': 'heif',
    'image/avif': 'avif',
    'image/jxl': 'jxl',
    'image/bmp': 'bmp',
    'image/vnd.microsoft.icon': 'ico',
    'image/vnd.adobe.photoshop': 'psd psb',
    'image/x-adobe-dng': 'dng',
    'image/x-canon-cr2': 'cr2',
    'image/x-canon-cr3': 'cr3',
    'image/x-nikon-nef': 'nef',
    'image/x-nikon-nrw': 'nrw',
    'image/x-sony-arw': 'arw',
    'image/x-sony-sr2': 'sr2',
    'image/x-olympus-orf': 'orf',
    'image/x-panasonic-rw2': 'rw2',
    'image/x-fuji-raf': 'raf',
    'image/x-pentax-pef': 'pef',
    'image/x-samsung-srw': 'srw',
    'application/rdf+xml': 'xmp rdf',
  },
  signatures: [
    [/^\xff\xd8\xff/, 'image/jpeg'],
    [/^\x89PNG\r\n/, 'image/png'],
    [/^GIF8[79]a/, 'image/gif'],
    [/^(II[*+]\0|MM\0[*+])/, tiff],
    [/^(IIR[OS]|MMOR)/, 'image/x-olympus-orf'],
    [/^IIU\0/, 'image/x-panasonic-rw2'],
    [/^FUJIFILMCCD-RAW/, 'image/x-fuji-raf'],
    [/^\0...ftyp/s, isoImage],
    [/^RIFF....WEBP/s, 'image/webp'],
    [/^(\xff\n|\0\0\0\fJXL \r\n)/, jpegXl],
    [/^8BPS\0/, 'image/vnd.adobe.photoshop'],
    [/^BM.{12}[\f(48@l|]\0\0\0/s, 'image/bmp'],
  ],
  rootElements: [[/^<x:x[am]pmeta[\s>]/, 'application/rdf+xml']],
  scribes: [{ name: 'embedded' }],
} satisfies BuiltInMiner;
