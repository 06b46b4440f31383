/** Writes fields into images, videos, PDF and XMP files. */
import {
  decline,
  declineForSidecar,
  declineVagueDate,
  listOf,
} from '../../../src/model/changes.js';
import { isLaterField } from '../../../src/model/fields.js';
import type { Limits } from '../../../src/model/limits.js';
import type { EditedFile, FieldChanges, TagChange } from '../../../src/model/scribe.js';
import type { Listing, TagRole } from '../native-values.js';
import { NOT_XML } from '../xml/escape.js';
import { ALL_XMP_TAGS } from '../xmp/tags.js';
import { ownTagName, withOwnProperties } from './own-properties.js';
import { positionTagsIn } from './position.js';
import { listTags, writeTags } from './process.js';
import type { Source, TagValues } from './process.js';
import { differencesOf, restoreTags } from './restore.js';
import { ACTUAL_DIGEST, isIptcNewer, NOTED_DIGEST, withoutLanguage } from './tag-plan.js';
import type { Destination, TagPlan } from './tag-plan.js';
import { planTags } from './values.js';
import { checkListings, checkSound, secondsFor } from './verify-rewrite.js';

/** What a block must have. With nothing else left in it, ExifTool removes the block. */
const MANDATORY =
  /:(?:ExifByteOrder|\w+Version(?:ID)?|ComponentsConfiguration|ColorSpace|YCbCrPositioning|[XY]Resolution|ResolutionUnit|Handler\w+)$/;

/** Raw formats are TIFF inside, whatever they are called. */
function refuseRaw(held: Listing): void {
  const isSensorData = [...held].some(
    ([tag, values]) =>
      tag.endsWith(':DNGVersion') ||
      (tag.endsWith(':PhotometricInterpretation') && /32803|34892/.test(values.join())),
  );
  if (isSensorData) decline('it is a camera raw file, which is never rewritten');
}

/** Whether a tag holds what it was given, each item as often. Some are listed in another form. */
function isAsGiven(tag: string, given: string[], found: string[]): boolean {
  if (/Date|Time|GPS/.test(tag))
    return given.length > 0 ? found.length > 0 : !/[1-9]/.test(found.join());
  const [first = '', ...rest] = given;
  const letters = (items: string[]): string => items.join('').replace(/[\s,;]/g, '');
  const isAlike = (value: string): boolean =>
    letters([value]) === letters([first]) || Math.abs(Number(value) - Number(first)) < 1e-7;
  // A file may have a block twice, and so a text too.
  const isOneText = rest.length === 0 && !tag.startsWith('XMP') && found.length > 1;
  if (given.length === 1 && (found.length === 1 || isOneText) && found.every(isAlike)) return true;
  return letters(found) === letters(given);
}

/** ExifTool passes over a block that it finds odd, which would leave the copy in it stale. */
function checkAgreement(values: TagValues, written: Listing): void {
  for (const [name, items] of values) {
    const tag = name.replace(/-x-default$/, '');
    if (/:(?:IPTCDigest|XMPToolkit)$/.test(tag)) continue;
    if (!isAsGiven(tag, items, written.get(tag) ?? []))
      decline(`ExifTool cannot change ${tag} in it`);
  }
}

function roleIn(plan: TagPlan, listed: string, value: string): TagRole | undefined {
  // ExifTool edits a second IPTC block along with the first, which is right where it is a copy.
  const tag = listed.replace(/^IPTC\d+:/, 'IPTC:');
  if (tag !== listed)
    return plan.roleOf(tag) && plan.held.get(tag)?.includes(value) ? 'neighbour' : undefined;
  const role = plan.roleOf(tag);
  if (role) return role;
  if (MANDATORY.test(tag) && [...plan.values.values()].some(({ length }) => length === 0))
    return 'neighbour';
  // Translations go with a removed text, and in a movie with one that is replaced.
  const original = plan.values.get(withoutLanguage(tag));
  const isGone = original && (original.length === 0 || plan.to.carrier === 'video');
  return isGone && plan.roleOf(withoutLanguage(tag)) ? 'neighbour' : undefined;
}

interface Written {
  bytes: Buffer;
  listing: Listing;
  alsoChanged: TagChange[];
}

async function write(
  source: Source,
  draft: string | undefined,
  changes: FieldChanges,
  plan: TagPlan,
  seconds: number,
): Promise<Written> {
  if (Object.values(changes).some((value) => NOT_XML.test(listOf(value).join())))
    decline('XMP cannot hold control characters');
  const declared = Object.entries(changes)
    .filter(([field]) => !Object.hasOwn(plan.to.table, field) || isLaterField(field))
    .map(([field, value]) => ownTagName(field) + (typeof value === 'object' ? '[]' : ''));
  const bytes = await writeTags(source, draft, plan.values, declared, seconds);
  let listing = await listTags(draft ?? bytes, seconds);
  // In a TIFF file ExifTool pads the IPTC after it has made the digest, which then needs a second go.
  if (draft && plan.values.has(NOTED_DIGEST) && isIptcNewer(listing)) {
    plan.values.set(NOTED_DIGEST, listing.get(ACTUAL_DIGEST) ?? []);
    await writeTags(source, draft, plan.values, declared, seconds);
    listing = await listTags(draft, seconds);
  }
  if (isIptcNewer(listing) && !plan.isIptcNewer) decline('its IPTC digest would no longer fit');
  const alsoChanged = checkListings(plan.held, listing, (tag, value) => roleIn(plan, tag, value));
  checkAgreement(plan.values, listing);
  return { bytes, listing, alsoChanged };
}

export async function rewriteWithExifTool(
  file: EditedFile,
  changes: FieldChanges,
  format: Pick<Destination, 'carrier' | 'table'>,
  limits: Limits,
): Promise<void> {
  declineVagueDate(changes);
  checkSound(file);
  const seconds = secondsFor(file.size, limits);
  await file.rewrite(async (draft) => {
    const held = await listTags(file.path, seconds);
    refuseRaw(held);
    if (!file.isChosen && held.get('JUMBF:JUMDLabel')?.includes('c2pa.signature'))
      declineForSidecar('it has signed content credentials, which a change would break');
    if (file.tagsToRestore) {
      const { listing } = await restoreTags(file.path, draft, held, file.tagsToRestore, seconds);
      const tags = differencesOf(held, listing);
      file.recordTags?.(tags);
      return file.reportChanged(tags);
    }
    const { dropsTag, shiftedFrom } = file;
    const table = withOwnProperties(format.table, changes);
    const plan = planTags(changes, held, { ...format, table, dropsTag, shiftedFrom });
    const { listing, alsoChanged } = await write(file.path, draft, changes, plan, seconds);
    file.reportChanged(alsoChanged);
    file.recordTags?.(differencesOf(held, listing));
    const left = changes.latitude === null ? positionTagsIn(listing) : [];
    if (left[0]) file.reportKept('latitude', `a position stays in ${left.join(', ')}`);
  });
}

/** An XMP file with the changes made. `packet` is empty for a new one, which also gets `marks`. */
export async function editXmp(
  packet: Buffer,
  changes: FieldChanges,
  {
    shiftedFrom,
    marks,
    tagsToRestore,
  }: Pick<EditedFile, 'shiftedFrom' | 'tagsToRestore'> & { marks?: TagValues },
  { timeout }: Limits,
): Promise<Pick<Written, 'bytes' | 'alsoChanged'> & { tags: TagChange[] }> {
  declineVagueDate(changes);
  const held = await listTags(packet, timeout);
  if (tagsToRestore) {
    const { bytes, listing } = await restoreTags(packet, undefined, held, tagsToRestore, timeout);
    const tags = differencesOf(held, listing);
    return { bytes, alsoChanged: tags, tags };
  }
  const table = withOwnProperties(ALL_XMP_TAGS, changes);
  const to = { carrier: 'xmp', table, dropsTag: () => false, shiftedFrom } as const;
  const plan = planTags(changes, held, to);
  if (packet.length === 0) for (const [tag, items] of marks ?? []) plan.put(tag, items);
  const { bytes, listing, alsoChanged } = await write(packet, undefined, changes, plan, timeout);
  return { bytes, alsoChanged, tags: differencesOf(held, listing) };
}
