/** From changes of fields to the values of ExifTool's tags. */
import { decline, listOf } from '../../../src/model/changes.js';
import type { FieldValue } from '../../../src/model/fields.js';
import type { FieldChanges } from '../../../src/model/scribe.js';
import type { Listing } from '../native-values.js';
import type { Tag } from '../tag-table.js';
import { addDate, exifSpelling } from './dates.js';
import { addKeywords, addTagPaths } from './keywords.js';
import { OWN_GROUP, ownTagName } from './own-properties.js';
import { addPosition } from './position.js';
import { NOTED_DIGEST, TagPlan } from './tag-plan.js';
import type { Destination } from './tag-plan.js';

/** Windows keeps stars as a percentage. */
const PERCENT_RATINGS = ['IFD0:RatingPercent', 'XMP-microsoft:RatingPercent'];
const PERCENT_OF_STARS = [0, 1, 25, 50, 75, 99];

/** The flags of other programs, each with its value for "rejected". */
const REJECTIONS = new Map([
  ['XMP-digiKam:PickLabel', '1'],
  ['XMP-xmpDM:Pick', '-1'],
]);

const isAscii = (text: string): boolean => /^\p{ASCII}*$/u.test(text);

/** A declared field is read from any property of its name, so one that is there keeps it. */
function addDeclared(plan: TagPlan, field: string, value: FieldValue | null): void {
  const holders = [...plan.held.keys()].filter(
    (tag) => /^(?:XMP-[\w-]+|IPTC):(.*)/.exec(tag)?.[1]?.toLowerCase() === field,
  );
  if (holders.length === 0 && value !== null) holders.push(`${OWN_GROUP}:${ownTagName(field)}`);
  for (const tag of holders) plan.put(tag, listOf(value));
}

/** These copies have no way to say "rejected", and would go on showing the old stars. */
function addWholeStars(plan: TagPlan, rating: FieldValue | null): void {
  const stars = rating === null || Number(rating) < 0 ? undefined : Math.round(Number(rating));
  const role = rating !== null && stars === undefined ? 'neighbour' : 'own';
  plan.update('IFD0:Rating', listOf(stars), role);
  if (stars === undefined) plan.update('XMP-acdsee:Rating', [], role);
  const percent = stars === undefined ? undefined : PERCENT_OF_STARS[stars];
  for (const tag of PERCENT_RATINGS) plan.update(tag, listOf(percent), role);
  for (const [tag, rejected] of REJECTIONS)
    if (rating !== -1 && plan.first(tag) === rejected) plan.put(tag, [], 'neighbour');
}

function addField(plan: TagPlan, field: string, value: FieldValue | null): void {
  const { table } = plan.to;
  const tags = Object.hasOwn(table, field) ? table[field] : undefined;
  if (!tags) return addDeclared(plan, field, value);
  const names = (role: NonNullable<Tag['written']>['role']): string[] =>
    tags.flatMap(({ written }) => (written?.role === role ? written.name : []));
  const items = listOf(field === 'date' && value ? exifSpelling(String(value)) : value);
  const standIns = names('standIn').filter((tag) => !REJECTIONS.has(tag));
  if (value === null) for (const tag of standIns) plan.put(tag, [], 'neighbour');
  if (field === 'tags') return addKeywords(plan, names('main'), names('copy'), items);
  if (field === 'tag_paths') return addTagPaths(plan, items);
  for (const tag of [...names('main'), ...names('copy').filter((copy) => plan.wantsCopy(copy))])
    plan.putItems(field, tag, items);
  if (field === 'date') addDate(plan, listOf(value)[0]);
  else if (field === 'rating') addWholeStars(plan, value);
}

/** PDF/A allows only the properties of its edition of XMP, and wants Info and XMP to say the same. */
function keepPdfA(plan: TagPlan): void {
  const part = plan.first('XMP-pdfaid:Part');
  if (part === undefined) return;
  const groups = /^(?:PDF|XMP-(?:dc|xmp|pdf|photoshop|exif|tiff)):/;
  for (const [tag, items] of plan.values) {
    const isLater = part === '1' && /^XMP-xmp:(?:Rating|Label)$/.test(tag);
    if (items.length > 0 && !plan.holds(tag) && (isLater || !groups.test(tag)))
      decline(`PDF/A-${part} does not allow ${tag}`);
  }
  const author = plan.values.get('PDF:Author');
  if (author) plan.put('XMP-dc:Creator', author);
}

/** IPTC has one character set for all its text, so the rest is written again in UTF-8. */
function finishIptc(plan: TagPlan): void {
  const written = [...plan.values].filter(([tag]) => tag.startsWith('IPTC:'));
  if (written.length === 0) return;
  // A stale digest stays so: a fresh one would make readers turn to the older values in XMP.
  if (!plan.isIptcNewer) plan.update(NOTED_DIGEST, ['new'], 'neighbour');
  if (written.every(([, items]) => items.every(isAscii))) return;
  plan.values.set('IPTC:CodedCharacterSet', ['\x1b%G']);
  for (const [tag, items] of plan.held) {
    if (tag.startsWith('IPTC:') && !plan.values.has(tag) && !items.every(isAscii))
      plan.values.set(tag, items);
  }
}

/** What to write into a file that holds the tags `held`. */
export function planTags(changes: FieldChanges, held: Listing, to: Destination): TagPlan {
  const plan = new TagPlan(held, to);
  // The paths come first, as the removal of a keyword prunes them.
  const fields = Object.keys(changes).sort((a, b) => +(b === 'tag_paths') - +(a === 'tag_paths'));
  for (const field of fields) addField(plan, field, changes[field] ?? null);
  if ('latitude' in changes || 'longitude' in changes) addPosition(plan, changes);
  if (to.carrier === 'pdf') keepPdfA(plan);
  finishIptc(plan);
  // ExifTool would put its own name there.
  if ([...plan.values.keys()].some((tag) => tag.startsWith('XMP')))
    plan.values.set('XMP-x:XMPToolkit', held.get('XMP-x:XMPToolkit')?.slice(0, 1) ?? []);
  return plan;
}
