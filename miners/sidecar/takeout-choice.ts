import { stemOf } from '../../src/fs/paths.js';
import { DEFAULT_LIMITS } from '../../src/model/limits.js';
import type { Companion } from '../../src/model/miner.js';
import { decodeText } from '../../src/text/decode.js';
import { hasCutName, isCalledAfter, numberOfSidecar } from './takeout-names.js';

function titleOf(sidecar: Companion): string {
  try {
    const text = decodeText(sidecar.read(DEFAULT_LIMITS.block));
    const { title } = JSON.parse(text) as { title?: unknown };
    return typeof title === 'string' ? title : '';
  } catch {
    // Its reader reports the fault, if it is chosen by its number.
    return '';
  }
}

/**
 * The sidecars of a file, without those of others. Where Takeout's cut has made several alike, its own
 * is the one whose title has the file's name, or else the one with the lowest number.
 */
export function ownTakeouts(name: string, sidecars: readonly Companion[]): Companion[] {
  const alike = sidecars.filter((one) => one.name.endsWith('.json') && hasCutName(one.name));
  if (alike.length < 2) return [...sidecars];
  const numberOf = (one: Companion): number => Number(numberOfSidecar(one.name).slice(1, -1));
  alike.sort((a, b) => numberOf(a) - numberOf(b));
  const isNumbered = stemOf(name).endsWith(')');
  const own = alike.find((one) => !isNumbered && isCalledAfter(name, titleOf(one))) ?? alike[0];
  return sidecars.filter((one) => one === own || !alike.includes(one));
}
