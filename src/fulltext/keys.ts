/**
 * A text's key names the content that it was read from, its reader, and the settings under which it
 * would come out the same. So a file that is renamed, tagged or copied finds its text again.
 */
import { digestOf } from '../model/digest.js';
import type { Read, TextCost } from './extract/job.js';
import type { TextConfig } from './scope.js';

interface Conditions {
  /** A digest of all limits, for a text with problems. Any of them may be the cause. */
  limits?: number;
  /** The least limits that let a whole text stay whole. */
  needs?: TextCost & { depth: number };
  /** Absent if none was used, and empty for the default. */
  encoding?: string;
}

const limitsOf = ({ limits, text }: TextConfig): number => digestOf([limits, text.limits]);

/** What the keys of one content and reader start with. */
export const keyStartOf = (hash: string, readerStamp: number): string => `${hash} ${readerStamp} `;

/** For the text of a file that changed while it was read, which no other may take for its own. */
export const unsharedKeyStart = (): string => keyStartOf(crypto.randomUUID(), 0);

export function keyOf(
  start: string,
  { problems, usesEncoding, cost }: Pick<Read, 'problems'> & Partial<Read>,
  config: TextConfig,
): string {
  const conditions: Conditions = { encoding: usesEncoding ? (config.encoding ?? '') : undefined };
  if (problems.length > 0 || !cost) conditions.limits = limitsOf(config);
  else conditions.needs = { ...cost, depth: Math.min(cost.members, config.text.limits.depth) };
  return start + JSON.stringify(conditions);
}

/** Whether reading the same content under this config would give the text that has this key. */
export function isKeyCurrent(key: string, config: TextConfig): boolean {
  const { limits, needs, encoding } = JSON.parse(key.slice(key.indexOf('{'))) as Conditions;
  if (encoding !== undefined && encoding !== (config.encoding ?? '')) return false;
  if (!needs) return limits === limitsOf(config);
  const names = Object.keys(needs) as (keyof typeof needs)[];
  return names.every((name) => needs[name] <= config.text.limits[name]);
}
