/** Writes fields into images, PDF and XMP files. */
import { decline, listOf } from '../../../src/model/changes.js';
import type { Limits } from '../../../src/model/limits.js';
import type { EditedFile, FieldChanges } from '../../../src/model/scribe.js';
import { ALL_XMP_TAGS } from '../xmp/tags.js';
import { isOwnProperty, ownTagName } from './own-properties.js';
import { listTags, writeTags } from './process.js';
import type { Listing, Source, TagValues } from './process.js';
import { tagValuesFor } from './values.js';
import type { Destination } from './values.js';
import { checkNothingLost, checkSound, secondsFor } from './verify-rewrite.js';

// eslint-disable-next-line no-control-regex -- XML has no way to write these
const NOT_XML = /[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]/;

/** What a block must have. With nothing else left in it, ExifTool removes the block. */
const MANDATORY =
  /:(?:ExifByteOrder|\w+Version(?:ID)?|ComponentsConfiguration|ColorSpace|YCbCrPositioning)$/;

/** Raw formats are TIFF inside, whatever they are called. */
function refuseRaw(held: Listing): void {
  const isSensorData = [...held].some(
    ([tag, values]) =>
      tag.endsWith(':DNGVersion') ||
      (tag.endsWith(':PhotometricInterpretation') && /32803|34892/.test(values.join())),
  );
  if (isSensorData) decline('it is a camera raw file, which is never rewritten');
}

/** ExifTool passes over a block that it finds odd, which would leave the copy in it stale. */
function checkAgreement(values: TagValues, written: Listing): void {
  const letters = (items: string[] = []): string => items.join('').replace(/[\s,;]/g, '');
  for (const [name, items] of values) {
    const tag = name.replace(/-x-default$/, '');
    if (tag === 'Photoshop:IPTCDigest') continue;
    const found = written.get(tag);
    // These are listed in another form than they are given in.
    const isAsGiven = /Date|Time|GPS/.test(tag)
      ? Boolean(found) === items.length > 0
      : letters([...new Set(found)]) === letters([...new Set(items)]);
    if (!isAsGiven) decline(`ExifTool cannot change ${tag} in it`);
  }
}

function isEdited(listed: string, value: string, values: TagValues, held: Listing): boolean {
  // Text in a declared character set other than UTF-8 would be garbled by a new declaration.
  if (listed.endsWith(':CodedCharacterSet')) return false;
  // ExifTool edits a second IPTC block along with the first, which is right where it is a copy.
  const tag = listed.replace(/^IPTC\d+:/, 'IPTC:');
  if (!held.get(tag)?.includes(value)) return false;
  const isRemoved = (items: string[] | undefined): boolean => items?.length === 0;
  if (MANDATORY.test(tag) && [...values.values()].some(isRemoved)) return true;
  const withoutLanguage = tag.replace(/(?<=:\w+)-.*/, '');
  return (
    values.has(tag) || values.has(`${tag}-x-default`) || isRemoved(values.get(withoutLanguage))
  );
}

async function write(
  source: Source,
  draft: string | undefined,
  changes: FieldChanges,
  to: Destination,
  seconds: number,
): Promise<Buffer> {
  if (Object.values(changes).some((value) => NOT_XML.test(listOf(value).join())))
    decline('XMP cannot hold control characters');
  const held = await listTags(source, seconds);
  refuseRaw(held);
  const values = tagValuesFor(changes, held, to);
  const declared = Object.entries(changes)
    .filter(([field]) => isOwnProperty(field))
    .map(([field, value]) => ownTagName(field) + (typeof value === 'object' ? '[]' : ''));
  const bytes = await writeTags(source, draft, values, declared, seconds);
  const written = await listTags(draft ?? bytes, seconds);
  checkNothingLost(held, written, (tag, value) => isEdited(tag, value, values, held));
  checkAgreement(values, written);
  return bytes;
}

export async function rewriteWithExifTool(
  file: EditedFile,
  changes: FieldChanges,
  format: Pick<Destination, 'carrier' | 'table'>,
  limits: Limits,
): Promise<void> {
  checkSound(file);
  await file.rewrite(async (draft) => {
    const to = { ...format, dropsTag: file.dropsTag };
    await write(file.path, draft, changes, to, secondsFor(file.size, limits));
  });
}

/** An XMP file with the changes made. `packet` is empty for a new one. */
export function editXmp(packet: Buffer, changes: FieldChanges, limits: Limits): Promise<Buffer> {
  return write(
    packet,
    undefined,
    changes,
    { carrier: 'xmp', table: ALL_XMP_TAGS, dropsTag: () => false },
    limits.timeout,
  );
}
