/** Checks with ExifTool, which knows far more tags than the miners, what a rewrite changed. */
import { decline } from '../../../src/model/changes.js';
import type { Limits } from '../../../src/model/limits.js';
import type { EditedFile, TagChange } from '../../../src/model/scribe.js';
import { checkNativeValues } from '../native-values.js';
import type { Listing, TagRole } from '../native-values.js';

/** What describes the layout of a file, which a rewrite is free to change. */
const LAYOUT = new RegExp(
  [
    '^(?:System|ExifTool):',
    '^(?!XMP).*(?:Offsets?|Start|Padding|Pointer|OffsetSchema)$',
    ':(?:HasExtendedXMP|CurrentIPTCDigest|ID3Size|WebP_Flags)$',
    ':(?:MediaData(?:Size)?|Free|Skip|Wide|Unknown_(?:free|skip|wide)|MPImageLength)$',
    '^File:(?:FileType|FileTypeExtension|MIMEType)$',
  ].join('|'),
);

/** What the writing of metadata entails, such as the version of a format that can hold it. */
const ENTAILED = /:(?:XMPToolkit|Linearized|HandlerVendorID|GIFVersion|PDFVersion)$/;

/**
 * The unnamed parts of a Pixel phone's maker note, whose bytes are listed too. ExifTool guesses
 * their structure from what it has read before, so two listings of one file differ in them.
 */
const GUESSED = /^Google:[A-Za-z]+_\d/;

/** `checkNativeValues` for two of ExifTool's listings. */
export function checkListings(
  before: Listing,
  after: Listing,
  roleOf: (tag: string, value: string) => TagRole | undefined,
): TagChange[] {
  const valuesOf = (listing: Listing): Listing =>
    new Map([...listing].filter(([tag]) => !LAYOUT.test(tag) && !GUESSED.test(tag)));
  return checkNativeValues(valuesOf(before), valuesOf(after), (tag, value) =>
    ENTAILED.test(tag) ? 'neighbour' : roleOf(tag, value),
  );
}

/** A tool may drop what it cannot read, so a damaged file is never rewritten. */
export function checkSound({ errors }: EditedFile): void {
  if (errors[0]) decline(errors[0]);
}

/** The time for one pass over a file: that of a miner, and a second for each 5 MB. */
export function secondsFor(size: number, { timeout }: Limits): number {
  return timeout + Math.floor(size / 5e6);
}
