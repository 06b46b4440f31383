/**
 * A program that writes both IPTC and XMP notes a digest of the IPTC. The Metadata Working Group
 * takes one that no longer fits to mean that the IPTC was edited since, and is the newer of the two.
 */
import { createHash } from 'node:crypto';
import { listOf } from '../../src/model/changes.js';
import type { Fields } from '../../src/model/fields.js';
import type { Findings } from './findings.js';

/** The shortest length to which IPTC cuts a text. */
const SHORTEST_CUT = 32;

export function isIptcNewer({ iptc: [block], iptcDigest: [digest], xmp }: Findings): boolean {
  if (!block || !digest || xmp.length === 0) return false;
  return !createHash('md5').update(block).digest().equals(digest);
}

/** The fields of newer IPTC, without those that XMP holds in a longer or finer form. */
export function newerIptcFields(iptc: Fields, xmp: Fields): Fields {
  const isShortened = (field: string): boolean => {
    const [short, long] = [listOf(iptc[field]), listOf(xmp[field])];
    const isCut = (text: string, at: number): boolean =>
      field === 'date' || Buffer.byteLength(text) >= SHORTEST_CUT
        ? Boolean(long[at]?.startsWith(text))
        : text === long[at];
    return short.length === long.length && short.every(isCut);
  };
  return Object.fromEntries(Object.entries(iptc).filter(([field]) => !isShortened(field)));
}
