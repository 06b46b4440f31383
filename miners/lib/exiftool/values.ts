/** From changes of fields to the values of ExifTool's tags. */
import { listOf, without } from '../../../src/model/changes.js';
import type { FieldValue } from '../../../src/model/fields.js';
import type { EditedFile, FieldChanges } from '../../../src/model/scribe.js';
import type { Tag, TagTable } from '../tag-table.js';
import { KEYWORD_TREES } from '../xmp/tags.js';
import { OWN_GROUP, ownTagName } from './own-properties.js';
import type { Listing, TagValues } from './process.js';

export type Carrier = 'image' | 'pdf' | 'xmp';

export interface Destination extends Pick<EditedFile, 'dropsTag'> {
  carrier: Carrier;
  /** All the tags of the format, those of XMP included. */
  table: TagTable;
}

/** The EXIF and IPTC that are listed for a PDF belong to its pictures. */
const GROUPS: Record<Carrier, RegExp> = { image: /^(?!PDF:)/, pdf: /^(?:PDF|XMP)/, xmp: /^XMP/ };

/** Windows keeps stars as a percentage. */
const PERCENT_RATINGS = ['IFD0:RatingPercent', 'XMP-microsoft:RatingPercent'];
const PERCENT_OF_STARS = [0, 1, 25, 50, 75, 99];

const ISO_DATE = /^(\d{4})(?:-(\d\d))?(?:-(\d\d))?(?:T(\d\d:\d\d)(:\d\d)?(?:\.(\d+))?(.*))?$/;
const isAscii = (text: string): boolean => /^\p{ASCII}*$/u.test(text);

class TagPlan {
  readonly values: TagValues = new Map();
  readonly #held: Listing;
  readonly #carrier: Carrier;
  readonly #dropsTag: EditedFile['dropsTag'];
  readonly #table: TagTable;

  constructor(held: Listing, { carrier, table, dropsTag }: Destination) {
    this.#table = table;
    this.#dropsTag = dropsTag;
    this.#held = held;
    this.#carrier = carrier;
  }

  #tagNamed(name: string): Tag | undefined {
    return Object.values(this.#table)
      .flat()
      .find(({ written }) => written?.name === name);
  }

  #put(tag: string, items: (string | undefined)[], separator = '; '): void {
    const given = items.filter((item): item is string => Boolean(item));
    if (!GROUPS[this.#carrier].test(tag)) return;
    if (given.length === 0) return void (this.#holds(tag) && this.values.set(tag, []));
    const name = this.#tagNamed(tag)?.isTranslated ? `${tag}-x-default` : tag;
    this.values.set(name, this.#tagNamed(tag)?.isList ? given : [given.join(separator)]);
  }

  #holds(tag: string): boolean {
    return this.#held.has(tag) || [...this.#held.keys()].some((one) => one.startsWith(`${tag}-`));
  }

  #update(tag: string, items: (string | undefined)[]): void {
    if (this.#held.has(tag)) this.#put(tag, items);
  }

  add(field: string, value: FieldValue | null): void {
    const tags = Object.hasOwn(this.#table, field) ? this.#table[field] : undefined;
    if (!tags) return this.#addDeclared(field, value);
    const names = (role: NonNullable<Tag['written']>['role']): string[] =>
      tags.flatMap(({ written }) => (written?.role === role ? written.name : []));
    const items = listOf(field === 'date' && value ? this.#xmpDate(String(value)) : value);
    for (const tag of names('main')) this.#put(tag, items);
    if (value === null) for (const tag of names('standIn')) this.#put(tag, []);
    if (field === 'tags') return this.#addKeywords(names('copy'), items);
    for (const tag of names('copy')) this.#update(tag, items);
    if (field === 'date') this.#addDate(items[0], String(value));
    else if (field === 'latitude') this.#addAngle('GPS:GPSLatitude', value, 'NS');
    else if (field === 'longitude') this.#addAngle('GPS:GPSLongitude', value, 'EW');
    else if (field === 'rating') {
      const stars = value === null ? undefined : Math.round(Number(value));
      this.#update('IFD0:Rating', listOf(stars));
      for (const tag of PERCENT_RATINGS) this.#update(tag, listOf(PERCENT_OF_STARS[stars ?? -1]));
    }
  }

  /** A declared field is read from any property of its name, so one that is there keeps it. */
  #addDeclared(field: string, value: FieldValue | null): void {
    const holders = [...this.#held.keys()].filter(
      (tag) => /^(?:XMP-[\w-]+|IPTC):(.*)/.exec(tag)?.[1]?.toLowerCase() === field,
    );
    if (holders.length === 0 && value !== null) holders.push(`${OWN_GROUP}:${ownTagName(field)}`);
    for (const tag of holders) this.values.set(tag, listOf(value));
  }

  #xmpDate(iso: string): string {
    return iso.replace(/^[\d-]+/, (day) => day.replaceAll('-', ':')).replace('T', ' ');
  }

  /** A copy may hold keywords that the best one lacks. They stay, unless they or all others go. */
  #addKeywords(copies: string[], tags: string[]): void {
    const itemsOf = (tag: string): string[] =>
      (this.#held.get(tag) ?? [])
        .flatMap((text) => (this.#tagNamed(tag)?.isList ? text : text.split(/[,;]/)))
        .map((item) => item.trim())
        .filter(Boolean);
    const best = ['XMP-dc:Subject', 'XMP-pdf:Keywords', ...copies].map(itemsOf);
    const old = best.find((items) => items.length > 0) ?? [];
    const removed = without(old, tags);
    const keepsExtras = this.#carrier !== 'pdf' && removed.length < old.length;
    for (const tag of copies.filter((copy) => itemsOf(copy).length > 0)) {
      const extras = keepsExtras ? without(itemsOf(tag), [...old, ...tags]) : [];
      const kept = extras.filter((extra) => !this.#dropsTag(extra));
      this.#put(tag, [...tags, ...kept], tag === 'IFD0:XPKeywords' ? ';' : ', ');
    }
    for (const { name: tag, separator } of KEYWORD_TREES) {
      const paths = this.#held.get(tag) ?? [];
      const kept = paths.filter((path) => {
        const leaf = path.slice(path.lastIndexOf(separator) + 1).trim();
        const isRemoved = this.#dropsTag(leaf) || without([leaf], removed).length === 0;
        const isGone = isRemoved || old.length === 0 || !tags[0];
        return !isGone || without([leaf], tags).length === 0;
      });
      if (kept.length < paths.length) this.values.set(tag, kept);
    }
  }

  /** EXIF and PDF hold only whole times. A coarser date takes their place, in XMP alone. */
  #addDate(xmp: string | undefined, iso: string): void {
    const [, year, month, day, minutes, seconds, fraction, zone] = ISO_DATE.exec(iso) ?? [];
    const offset = zone === 'Z' ? '+00:00' : zone;
    const whole = seconds && `${year}:${month}:${day} ${minutes}${seconds}`;
    if (this.#carrier === 'pdf') {
      this.#put('XMP-xmp:CreateDate', [xmp]);
      this.#put('PDF:CreateDate', [!fraction && whole ? whole + zone : undefined]);
    }
    const hasExif = this.#carrier === 'image' && this.#held.has('File:ExifByteOrder');
    if (hasExif) {
      this.#put('ExifIFD:DateTimeOriginal', [whole]);
      this.#put('ExifIFD:SubSecTimeOriginal', [fraction]);
      // The miner takes the finer form from XMP only where it starts with EXIF's.
      this.#put('ExifIFD:OffsetTimeOriginal', [whole && !fraction && zone !== 'Z' ? offset : '']);
    }
    this.#update('IPTC:DateCreated', [year && `${year}:${month ?? '00'}:${day ?? '00'}`]);
    this.#update('IPTC:TimeCreated', [offset && `${minutes}${seconds ?? ':00'}${offset}`]);
  }

  #addAngle(tag: string, value: FieldValue | null, sides: string): void {
    if (this.#carrier !== 'image' || !this.#held.has('File:ExifByteOrder')) return;
    const degrees = value === null ? undefined : Number(value);
    this.#put(tag, listOf(degrees && Math.abs(degrees)));
    this.#put(`${tag}Ref`, [degrees === undefined ? '' : sides[Number(degrees < 0)]]);
  }

  /** IPTC has one character set for all its text, so the rest is written again in UTF-8. */
  finishIptc(): void {
    const written = [...this.values].filter(([tag]) => tag.startsWith('IPTC:'));
    if (written.length === 0) return;
    this.#update('Photoshop:IPTCDigest', ['new']);
    if (written.every(([, items]) => items.every(isAscii))) return;
    this.values.set('IPTC:CodedCharacterSet', ['\x1b%G']);
    for (const [tag, items] of this.#held) {
      if (tag.startsWith('IPTC:') && !this.values.has(tag) && !items.every(isAscii))
        this.values.set(tag, items);
    }
  }
}

/** The values to write into a file that holds the tags `held`. */
export function tagValuesFor(changes: FieldChanges, held: Listing, to: Destination): TagValues {
  const plan = new TagPlan(held, to);
  for (const [field, value] of Object.entries(changes)) plan.add(field, value);
  plan.finishIptc();
  return plan.values;
}
