/** Puts back the tags that an edit changed, in a file that has changed in other ways since. */
import { decline, listOf } from '../../../src/model/changes.js';
import type { TagChange } from '../../../src/model/scribe.js';
import type { Listing } from '../native-values.js';
import { OWN_GROUP } from './own-properties.js';
import { listTags, writeTags } from './process.js';
import type { Source, TagValues } from './process.js';
import { checkListings } from './verify-rewrite.js';

/** What ExifTool works out by itself, and what a listing gives only as a digest. */
const NOT_WRITTEN = /:(?:XMPToolkit|Linearized|Handler\w+|GIFVersion|PDFVersion|ExifByteOrder)$/;
const TOOLKIT = 'XMP-x:XMPToolkit';
const DIGEST = /^\d+ bytes, MD5 /;

/** The XMP texts that can have translations, which a plain write would remove. */
const TRANSLATED = /^XMP-dc:(?:Title|Description|Rights)$/;

/** Every value that differs between two listings. */
export const differencesOf = (before: Listing, after: Listing): TagChange[] =>
  checkListings(before, after, () => 'neighbour');

/** Whether a tag still holds what an edit left in it. */
const isAsLeft = (held: Listing, { tag, new: left }: TagChange): boolean =>
  JSON.stringify(held.get(tag) ?? []) === JSON.stringify(listOf(left));

/** Restores those of `changes` that are still as the edit left them. Declines if any other value would be lost. */
export async function restoreTags(
  source: Source,
  draft: string | undefined,
  held: Listing,
  changes: readonly TagChange[],
  seconds: number,
): Promise<{ bytes: Buffer; listing: Listing }> {
  const restored = changes.filter(
    (change) =>
      isAsLeft(held, change) && !NOT_WRITTEN.test(change.tag) && !DIGEST.test(String(change.old)),
  );
  const values: TagValues = new Map();
  const declared: string[] = [];
  for (const { tag, old } of restored) {
    const isDefault = old !== null && TRANSLATED.test(tag);
    values.set(isDefault ? `${tag}-x-default` : tag, listOf(old));
    const own = tag.startsWith(`${OWN_GROUP}:`) && tag.slice(OWN_GROUP.length + 1);
    if (own) declared.push(Array.isArray(old) ? `${own}[]` : own);
  }
  if (values.size === 0) decline('none of its tags is as the edit left it');
  // Unless it is told otherwise, ExifTool signs the XMP that it writes.
  const signature = changes.find((change) => change.tag === TOOLKIT && isAsLeft(held, change));
  values.set(TOOLKIT, signature ? listOf(signature.old) : (held.get(TOOLKIT) ?? []));
  const bytes = await writeTags(source, draft, values, declared, seconds);
  const listing = await listTags(draft ?? bytes, seconds);
  const tags = new Set(changes.filter((change) => isAsLeft(held, change)).map(({ tag }) => tag));
  checkListings(held, listing, (tag) => (tags.has(tag) ? 'own' : undefined));
  return { bytes, listing };
}
