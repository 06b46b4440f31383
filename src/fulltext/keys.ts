/**
 * A text's key names the content that it was read from, its reader, and the settings under which it
 * would come out the same. So a file that is renamed, tagged or copied finds its text again.
 */
import { digestOf } from '../model/digest.js';
import type { OcrUse, Read, ScanCounts, TextCost } from './extract/job.js';
import type { TextConfig } from './scope.js';

interface Conditions {
  /** A digest of all limits, for a text with problems. Any of them may be the cause. */
  limits?: number;
  /** The least limits that let a whole text stay whole. */
  needs?: TextCost & { depth: number };
  /** Absent if none was used, and empty for the default. */
  encoding?: string;
  scans?: ScanCounts;
  /** What `ocrOf` gave, if the text includes that of the scans. */
  ocr?: string;
}

const conditionsOf = (key: string): Conditions =>
  JSON.parse(key.slice(key.indexOf('{'))) as Conditions;

/** All that the OCR of such scans depends on. Undefined if none of them is to be read. */
function ocrOf({ scans, limits }: Conditions, use: OcrUse | undefined): string | undefined {
  if (!scans || !use) return undefined;
  const withPictures = use.readsPictures && scans.pictures > 0;
  if (scans.pages === 0 && !withPictures) return undefined;
  // Only a text with problems may have met the time limit.
  return [use.languages, withPictures, ...(limits === undefined ? [] : [use.timeout])].join(' ');
}

const limitsOf = ({ limits, text }: TextConfig): number => digestOf([limits, text.limits]);

/** What the keys of one content and reader start with. */
export const keyStartOf = (hash: string, readerStamp: number): string => `${hash} ${readerStamp} `;

export const startOfKey = (key: string): string => key.slice(0, key.indexOf('{'));

/** For the text of a file that changed while it was read, which no other may take for its own. */
export const unsharedKeyStart = (): string => keyStartOf(crypto.randomUUID(), 0);

/** With `ocr`, for a text that includes that of its scans. */
export function keyOf(
  start: string,
  { problems, usesEncoding, cost, scans }: Pick<Read, 'problems'> & Partial<Read>,
  config: TextConfig,
  ocr?: OcrUse,
): string {
  const conditions: Conditions = { encoding: usesEncoding ? (config.encoding ?? '') : undefined };
  if (problems.length > 0 || !cost) conditions.limits = limitsOf(config);
  else conditions.needs = { ...cost, depth: Math.min(cost.members, config.text.limits.depth) };
  conditions.scans = scans;
  conditions.ocr = ocrOf(conditions, ocr);
  return start + JSON.stringify(conditions);
}

/** Whether reading the same content under this config would give the text that has this key, before OCR or after. */
export function isKeyCurrent(key: string, config: TextConfig, use: OcrUse | undefined): boolean {
  const conditions = conditionsOf(key);
  const { limits, needs, encoding, ocr } = conditions;
  if (ocr !== undefined && ocr !== ocrOf(conditions, use)) return false;
  if (encoding !== undefined && encoding !== (config.encoding ?? '')) return false;
  if (!needs) return limits === limitsOf(config);
  const names = Object.keys(needs) as (keyof typeof needs)[];
  return names.every((name) => needs[name] <= config.text.limits[name]);
}

/** Whether the text with this key lacks that of scans which are to be read. */
export function awaitsOcr(key: string, use: OcrUse | undefined): boolean {
  if (!use) return false;
  const conditions = conditionsOf(key);
  return conditions.ocr === undefined && ocrOf(conditions, use) !== undefined;
}

/** Of the keys of one content, a current one: if possible, one that needs no OCR. */
export function bestKeyOf(
  keys: string[],
  config: TextConfig,
  use: OcrUse | undefined,
): string | undefined {
  const current = keys.filter((key) => isKeyCurrent(key, config, use));
  return current.find((key) => !awaitsOcr(key, use)) ?? current[0];
}

export function unreadScansOf(key: string): ScanCounts {
  const { scans, ocr } = conditionsOf(key);
  return scans && ocr === undefined ? scans : { pages: 0, pictures: 0 };
}
