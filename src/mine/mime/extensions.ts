import { BUILT_IN_MINERS } from '../../config/registry/built-ins.js';

/** The types that no built-in miner reads. */
const OTHER_TYPES: Record<string, string> = {
  'image/jxl': 'jxl',
  'image/bmp': 'bmp',
  'image/vnd.microsoft.icon': 'ico',
  'image/vnd.adobe.photoshop': 'psd',
  'audio/midi': 'mid midi',
  'video/mpeg': 'mpg mpeg',
  'video/mp2t': 'm2ts',
  'video/x-flv': 'flv',
  'text/plain': 'txt text log',
  'text/csv': 'csv',
  'text/tab-separated-values': 'tsv',
  'text/css': 'css',
  'text/javascript': 'js mjs cjs',
  'text/calendar': 'ics',
  'text/vcard': 'vcf',
  'message/rfc822': 'eml',
  'application/json': 'json',
  'application/yaml': 'yaml yml',
  'application/xml': 'xml',
  'application/rtf': 'rtf',
  'application/postscript': 'ps eps',
  'application/msword': 'doc',
  'application/vnd.ms-excel': 'xls',
  'application/vnd.ms-powerpoint': 'ppt',
  'application/zip': 'zip',
  'application/gzip': 'gz tgz',
  'application/x-tar': 'tar',
  'application/x-xz': 'xz',
  'application/x-bzip2': 'bz2',
  'application/zstd': 'zst',
  'application/x-7z-compressed': '7z',
  'application/vnd.rar': 'rar',
};

const BY_EXTENSION = new Map(
  [OTHER_TYPES, ...Array.from(BUILT_IN_MINERS.values(), ({ types = {} }) => types)]
    .flatMap((types) => Object.entries(types))
    .flatMap(([mime, list]) => list.split(' ').map((ext) => [ext, mime] as const)),
);

export const UNKNOWN_MIME = 'application/octet-stream';

export function mimeOfExtension(extension: string): string | undefined {
  return BY_EXTENSION.get(extension);
}
