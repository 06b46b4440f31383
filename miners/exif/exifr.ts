import { createRequire } from 'node:module';

type TagValue = string | number | ArrayLike<number> | undefined;

interface TiffParser {
  parseHeader(): void;
  parseTags(offset: number, block: 'ifd0'): Map<number, TagValue>;
}

/** What is used of exifr. Its own declarations leave out the parsers of single segments. */
interface Exifr {
  Options: new (options: object) => object;
  segmentParsers: { get(type: 'tiff'): new (tiff: Buffer, options: object) => TiffParser };
  tagKeys: { get(block: string): Map<number, string> };
}

// `import` would first scan the whole bundle for its exports.
const exifr = createRequire(import.meta.url)('exifr') as Exifr;
const Parser = exifr.segmentParsers.get('tiff');
const OPTIONS = new exifr.Options({});

export function tagNames(block: 'ifd0' | 'exif' | 'gps' | 'iptc'): ReadonlyMap<number, string> {
  return exifr.tagKeys.get(block);
}

/** The values of the directory at `offset`. Unlike `exifr.parse`, this copies and awaits nothing. */
export function parseTags(tiff: Buffer, offset: number): Map<number, TagValue> {
  const parser = new Parser(tiff, OPTIONS);
  parser.parseHeader();
  return parser.parseTags(offset, 'ifd0');
}
