/** The tags that one edit writes with ExifTool, each with its role. */
import type { EditedFile } from '../../../src/model/scribe.js';
import { listText } from '../list-text.js';
import type { Listing, TagRole } from '../native-values.js';
import type { Tag, TagTable } from '../tag-table.js';
import type { TagValues } from './process.js';

export type Carrier = 'image' | 'pdf' | 'video' | 'xmp';

export interface Destination extends Pick<EditedFile, 'dropsTag' | 'shiftedFrom'> {
  carrier: Carrier;
  /** All the tags of the format, those of XMP included. */
  table: TagTable;
}

/** The EXIF and IPTC that are listed for a PDF or a video belong to its pictures. */
const GROUPS: Record<Carrier, RegExp> = {
  image: /^(?!PDF:)/,
  pdf: /^(?:PDF|XMP)/,
  video: /^(?:XMP|Keys|ItemList|UserData|QuickTime|Track\d)/,
  xmp: /^XMP/,
};

/** A listing puts the language of a text after its tag. */
export const withoutLanguage = (tag: string): string =>
  tag.replace(/(?<=:.*)-[a-z]{2,3}(?:-\w+)*$|-x-default$/, '');

export const NOTED_DIGEST = 'Photoshop:IPTCDigest';
export const ACTUAL_DIGEST = 'File:CurrentIPTCDigest';

/** A digest in the file that does not fit its IPTC tells readers that the XMP is out of date. */
export function isIptcNewer(listing: Listing): boolean {
  const [noted, actual] = [NOTED_DIGEST, ACTUAL_DIGEST].map((tag) => listing.get(tag)?.[0]);
  return noted !== undefined && actual !== undefined && noted !== actual;
}

export class TagPlan {
  readonly values: TagValues = new Map();
  readonly held: Listing;
  readonly to: Destination;
  readonly #roles = new Map<string, TagRole>();

  constructor(held: Listing, to: Destination) {
    this.held = held;
    this.to = to;
  }

  get hasExif(): boolean {
    return this.to.carrier === 'image' && this.held.has('File:ExifByteOrder');
  }

  get isIptcNewer(): boolean {
    return isIptcNewer(this.held);
  }

  first(tag: string): string | undefined {
    return this.held.get(tag)?.[0];
  }

  tagNamed(name: string): Tag | undefined {
    return Object.values(this.to.table)
      .flat()
      .find(({ written }) => written?.name === name);
  }

  roleOf(tag: string): TagRole | undefined {
    return this.#roles.get(tag);
  }

  /** Whether the file has the tag, in any language. */
  holds(tag: string): boolean {
    return this.held.has(tag) || [...this.held.keys()].some((one) => withoutLanguage(one) === tag);
  }

  /** Writes the values as they are. None remove the tag. */
  put(tag: string, items: readonly (string | undefined)[], role: TagRole = 'own'): void {
    const given = items.filter((item): item is string => Boolean(item));
    if (!GROUPS[this.to.carrier].test(tag) || (given.length === 0 && !this.holds(tag))) return;
    const isTranslated = given.length > 0 && this.tagNamed(tag)?.isTranslated;
    this.values.set(isTranslated ? `${tag}-x-default` : tag, given);
    this.#roles.set(tag, role);
  }

  /** Writes a tag only if the file has it. */
  update(tag: string, items: readonly (string | undefined)[], role?: TagRole): void {
    if (this.held.has(tag)) this.put(tag, items, role);
  }

  /** Writes a field's items, as one text where the tag holds no list. */
  putItems(field: string, tag: string, items: string[], separator?: string): void {
    const isOneText = items.length > 1 && !this.tagNamed(tag)?.isList;
    this.put(tag, isOneText ? [listText(field, items, this.first(tag), separator)] : items);
  }

  /** Whether a copy is to be written. Where IPTC is newer, readers look nowhere else. */
  wantsCopy(tag: string): boolean {
    if (this.to.carrier === 'video') return this.holds(tag);
    return this.held.has(tag) || (this.isIptcNewer && tag.startsWith('IPTC:'));
  }
}
