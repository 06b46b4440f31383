import { MetamineError } from '../../src/model/errors.js';
import type { Limits } from '../../src/model/limits.js';
import type { MinedFile, MinerResult } from '../../src/model/miner.js';
import { isCompoundFile } from '../lib/windows/compound-file.js';
import { readEpub } from './epub.js';
import { readIWork } from './iwork.js';
import { readOdf, readOdfMeta } from './odf.js';
import { readOoxml } from './ooxml.js';
import { parseThrough, Parts } from './parts.js';
import { Zip } from './zip.js';

const ENCRYPTION_STREAM = Buffer.from('EncryptionInfo', 'utf16le');

/** Each format with the entries that give it away, as a file may be misnamed. */
const FORMATS = [
  { read: readOoxml, marks: ['[Content_Types].xml', 'docProps/core.xml', '_rels/.rels'] },
  { read: readEpub, marks: ['META-INF/container.xml'] },
  { read: readOdf, marks: ['meta.xml', 'META-INF/manifest.xml', 'content.xml'] },
];

/** Office wraps an encrypted document in the container of its old binary formats. */
export function refuseCompoundFile(file: MinedFile): void {
  if (!isCompoundFile(file.head)) return;
  const tail = file.read(Math.max(0, file.size - 65_536), 65_536);
  const message = [file.head, tail].some((bytes) => bytes.includes(ENCRYPTION_STREAM))
    ? 'the document is password-protected'
    : 'the document is password-protected or in a binary format of Office 2003';
  throw new MetamineError('BAD_INPUT', message);
}

function readFlatOdf(file: MinedFile, limits: Limits): MinerResult {
  const bytes = file.head.includes(':meta>') ? file.head : file.read(0, limits.block);
  if (!bytes.includes(':meta>')) return {};
  return readOdfMeta(parseThrough('meta', bytes.subarray(0, bytes.lastIndexOf('>') + 1), limits));
}

export function readDocument(file: MinedFile, limits: Limits): MinerResult {
  refuseCompoundFile(file);
  if (file.mime.endsWith('-flat-xml')) return readFlatOdf(file, limits);
  const parts = new Parts(new Zip(file, limits.block), limits);
  if (file.mime.startsWith('application/vnd.apple.'))
    return { errors: parts.errors, ...readIWork(parts.zip, limits) };
  const format = FORMATS.find(({ marks }) => marks.some((name) => parts.zip.has(name)));
  const read = format?.read ?? (file.mime === 'application/epub+zip' ? readEpub : undefined);
  if (!read) return { errors: [parts.errors[0] ?? 'the zip archive holds no document'] };
  return { errors: parts.errors, ...read(parts) };
}
