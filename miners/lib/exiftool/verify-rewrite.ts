/** Checks with ExifTool, which knows far more tags than the miners, that a rewrite lost nothing. */
import { decline } from '../../../src/model/changes.js';
import type { Limits } from '../../../src/model/limits.js';
import type { EditedFile } from '../../../src/model/scribe.js';
import type { Listing } from './process.js';

/** What describes the layout of a file, which a rewrite is free to change. */
const LAYOUT = new RegExp(
  [
    '^(?:System|ExifTool):',
    '(?:Offsets?|Start|Padding|Pointer|OffsetSchema)$',
    ':(?:XMPToolkit|HasExtendedXMP|(?:Current)?IPTCDigest|ID3Size|Linearized|WebP_Flags)$',
    ':(?:MediaData(?:Size)?|HandlerVendorID|Free|Skip|Wide|GIFVersion|PDFVersion|MPImageLength)$',
    '^File:(?:FileType|FileTypeExtension|MIMEType)$',
  ].join('|'),
);

/**
 * The unnamed parts of a Pixel phone's maker note, whose bytes are listed too. ExifTool guesses
 * their structure from what it has read before, so two listings of one file differ in them.
 */
const GUESSED = /^Google:[A-Za-z]+_\d/;

/** Declines unless `after` has every value of `before`, apart from those that were to change. */
export function checkNothingLost(
  before: Listing,
  after: Listing,
  isEdited: (tag: string, value: string) => boolean,
): void {
  for (const [tag, values] of before) {
    if (LAYOUT.test(tag) || GUESSED.test(tag)) continue;
    const kept = new Set(after.get(tag)?.map((value) => value.trim()));
    const isLost = (value: string): boolean =>
      value.trim() !== '' && !kept.has(value.trim()) && !isEdited(tag, value);
    if (values.some(isLost)) decline(`rewriting it would alter ${tag}`);
  }
}

/** A tool may drop what it cannot read, so a damaged file is never rewritten. */
export function checkSound({ errors }: EditedFile): void {
  if (errors[0]) decline(errors[0]);
}

/** The time for one pass over a file: that of a miner, and a second for each 5 MB. */
export function secondsFor(size: number, { timeout }: Limits): number {
  return timeout + Math.floor(size / 5e6);
}
