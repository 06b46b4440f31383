/** Whether a type that an earlier release stored must be found again. */
import type { MinerCache, StoredRecord } from '../../db/entry.js';
import { extensionOf, nameOf } from '../../fs/paths.js';
import { digestOf } from '../../model/digest.js';
import {
  mayBeOtherText,
  mimeOfExtension,
  readerOf,
  TYPES_BY_EXTENSION,
  UNKNOWN_MIME,
} from './extensions.js';
import { SIGNATURE_PATTERNS } from './signatures.js';

/** A new extension or signature is noticed. Raise this when a function tells types apart anew. */
const DETECTION_VERSION = 1;

let stamp: number | undefined;

/** Changes with the way in which types are found. */
export const detectionStamp = (): number =>
  (stamp ??= digestOf([DETECTION_VERSION, [...TYPES_BY_EXTENSION], SIGNATURE_PATTERNS]) % 2 ** 20);

/** Most stored types still hold, which is told here without opening the file. */
export function isTypeInDoubt(path: string, stored: StoredRecord, cache: MinerCache): boolean {
  if (cache.detection === detectionStamp()) return false;
  const { mime, fields, errors } = stored;
  const extension = extensionOf(nameOf(path));
  const named = mimeOfExtension(extension);
  if (mime === UNKNOWN_MIME) return true;
  if (named ? named !== mime : /^(?:text\/plain|application\/(?:zip|xml))$/.test(mime))
    return named !== undefined || mime !== 'text/plain' || mayBeOtherText(extension);
  const reader = readerOf(mime);
  if (reader === undefined) return false;
  // A type that came from the name alone is borne out once its miner has read the file.
  const isBorneOut = reader in cache.miners && !errors.some(({ miner }) => miner === reader);
  return !isBorneOut || (mime.startsWith('video/') && fields.width === undefined);
}
