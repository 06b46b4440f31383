import { BUILT_IN_MINERS } from '../../config/registry/built-ins.js';

/** The types that no built-in miner reads. */
const OTHER_TYPES: Record<string, string> = {
  'audio/midi': 'mid midi',
  'font/woff2': 'woff2',
  'text/plain': 'txt text log',
  'text/csv': 'csv',
  'text/tab-separated-values': 'tsv',
  'text/css': 'css',
  'text/javascript': 'js mjs cjs',
  'text/calendar': 'ics',
  'text/vcard': 'vcf',
  'application/json': 'json',
  'application/yaml': 'yaml yml',
  'application/xml': 'xml',
  'application/zip': 'zip',
  'application/gzip': 'gz tgz',
  'application/x-tar': 'tar',
  'application/x-xz': 'xz',
  'application/x-bzip2': 'bz2',
  'application/zstd': 'zst',
  'application/x-7z-compressed': '7z',
  'application/vnd.rar': 'rar',
};

export const TYPES_BY_EXTENSION: ReadonlyMap<string, string> = new Map(
  [OTHER_TYPES, ...Array.from(BUILT_IN_MINERS.values(), ({ types = {} }) => types)]
    .flatMap((types) => Object.entries(types))
    .flatMap(([mime, list]) => list.split(' ').map((ext) => [ext, mime] as const)),
);

export const UNKNOWN_MIME = 'application/octet-stream';

export function mimeOfExtension(extension: string): string | undefined {
  return TYPES_BY_EXTENSION.get(extension);
}

const READERS = new Map(
  [...BUILT_IN_MINERS].flatMap(([name, { types = {} }]) =>
    Object.keys(types).map((mime) => [mime, name] as const),
  ),
);

/** The name of the built-in miner that lists this type. */
export const readerOf = (mime: string): string | undefined => READERS.get(mime);

/**
 * Whether text under this extension may be of a format such as mail or RTF. Source code and notes
 * are what they are called, but mail has the oddest names, and a .doc is often RTF.
 */
export function mayBeOtherText(extension: string): boolean {
  const named = mimeOfExtension(extension);
  if (named) return readerOf(named) !== undefined && !named.startsWith('text/');
  return !/^[a-z]{1,5}$/.test(extension) || /^(?:msg|mail|wri|dot|ai|bak|dat|tmp)$/.test(extension);
}
