/** Spreads changes over the sidecars of a file, so that they read back from all of them together. */
import {
  checkChanges,
  decline,
  isSame,
  joined,
  listOf,
  listOrNull,
  shown,
  valueIn,
  without,
} from '../../src/model/changes.js';
import { MetamineError } from '../../src/model/errors.js';
import { isUnion } from '../../src/model/fields.js';
import type { FieldValue } from '../../src/model/fields.js';
import type { EditedFile, FieldChanges, ScribeContext, TagChange } from '../../src/model/scribe.js';
import { XMP_FIELDS } from '../lib/xmp/tags.js';
import type { SidecarOptions } from './names.js';
import { editMeta } from './scribe-meta.js';
import { sheetsOf } from './scribe-sheets.js';
import type { Sheet } from './scribe-sheets.js';

/** Notes one change on the sheets that need it, and gives the messages for what cannot go. */
function spread(sheets: Sheet[], field: string, value: FieldValue | null, xmp: boolean): string[] {
  const takes = ({ format }: Sheet): boolean =>
    format === 'meta' || (format === 'xmp' && XMP_FIELDS.includes(field));
  const main = sheets.find((sheet) => xmp && sheet.format === 'xmp' && takes(sheet)) ?? sheets[0];
  const all = sheets.flatMap(({ fields }) => listOf(valueIn(fields, field)));
  const [added, removed] = [without(listOf(value), all), without(all, listOf(value))];
  const kept: string[] = [];
  let isAbove = true;
  for (const sheet of sheets) {
    const old = valueIn(sheet.fields, field);
    let next = old ?? null;
    if (isUnion(field))
      next = listOrNull(joined(without(listOf(old), removed), sheet === main ? added : []));
    else if (value === null || sheet === main || (isAbove && old !== undefined)) next = value;
    isAbove &&= sheet !== main;
    if (isSame(old, next)) continue;
    if (takes(sheet)) sheet.changes[field] = next;
    else {
      const stays = shown(without(listOf(old), listOf(next)));
      kept.push(`${stays} lives in ${sheet.name}, which metamine does not write`);
    }
  }
  return kept;
}

/** Notes the removal of a field on the XMP sheets alone, and says where else it lives. */
function removeFromXmp(sheets: Sheet[], field: string): string[] {
  return sheets.flatMap((sheet) => {
    const old = valueIn(sheet.fields, field);
    if (old === undefined) return [];
    if (sheet.format !== 'xmp') return `${shown(old)} lives in ${sheet.name}`;
    sheet.changes[field] = null;
    return [];
  });
}

/** The new content of a sidecar; null deletes it. */
interface Edited {
  name: string;
  content: Buffer | null;
  alsoChanged?: TagChange[];
}

/** For a sheet that is lent, the file gets one of its own, which starts with the same fields. */
async function editXmpSheet(
  sheet: Sheet,
  file: EditedFile,
  { limits }: ScribeContext,
): Promise<Edited> {
  if (sheet.errors[0]) decline('it does not parse, and is left as it is until it is mended');
  const { editXmp } = await import('../lib/exiftool/write.js');
  const { readXmp } = await import('../lib/xmp/properties.js');
  const name = sheet.isLent ? `${file.name}.xmp` : sheet.name;
  const [packet, changes] = sheet.isLent
    ? [Buffer.alloc(0), { ...(sheet.fields as FieldChanges), ...sheet.changes }]
    : [sheet.read(), sheet.changes];
  const owner = sheet.isLent || name !== `${file.name}.xmp` ? [file.extension.toUpperCase()] : [];
  const marks = new Map([['XMP-photoshop:SidecarForExtension', owner]]);
  const { shiftedFrom, tagsToRestore } = file;
  const { bytes, alsoChanged, tags } = await editXmp(
    packet,
    changes,
    { shiftedFrom, marks, tagsToRestore },
    limits,
  );
  checkChanges(sheet.fields, readXmp(bytes, limits).fields, sheet.changes);
  file.recordTags?.(tags);
  return { name, content: bytes, alsoChanged };
}

async function edit(sheet: Sheet, file: EditedFile, context: ScribeContext): Promise<Edited> {
  try {
    if (sheet.format === 'xmp') return await editXmpSheet(sheet, file, context);
    return { name: sheet.name, ...(await editMeta(sheet.read(), sheet.changes, context)) };
  } catch (error) {
    if (!(error instanceof MetamineError)) throw error;
    throw new MetamineError(error.code, `${sheet.name}: ${error.message}`, { cause: error });
  }
}

/** With `onlyXmp`, new values go to an XMP sidecar or nowhere, and `unset --to` leaves the others. */
export async function writeSidecars(
  file: EditedFile,
  changes: FieldChanges,
  options: SidecarOptions,
  context: ScribeContext,
  onlyXmp = false,
): Promise<void> {
  const sheets = await sheetsOf(file, options, context, onlyXmp);
  const xmp = sheets.find(({ format }) => format === 'xmp');
  if (onlyXmp && !xmp) decline('the XMP sidecar of a hidden file would not be read');
  async function attempt(prefersXmp: boolean): Promise<[Edited[], string[][]]> {
    for (const sheet of sheets) sheet.changes = {};
    const kept = Object.entries(changes).flatMap(([field, value]) => {
      const stays =
        onlyXmp && file.removesOnlyHere
          ? removeFromXmp(sheets, field)
          : spread(sheets, field, value, prefersXmp);
      return stays.map((message) => [field, message]);
    });
    const edited: Edited[] = [];
    for (const sheet of sheets.filter((one) => Object.keys(one.changes).length > 0))
      edited.push(await edit(sheet, file, context));
    return [edited, kept];
  }
  // What a sound XMP sidecar cannot hold goes into the YAML one, which outranks it.
  const [edited, kept] = await attempt(true).catch((error: unknown) => {
    const isDeclined = error instanceof MetamineError && error.code === 'BAD_INPUT';
    if (!isDeclined || onlyXmp || !xmp || xmp.errors.length > 0) throw error;
    return attempt(false);
  });
  for (const { name, content, alsoChanged = [] } of edited) {
    await file.writeCompanion(name, content);
    file.reportChanged(alsoChanged);
  }
  for (const [field = '', message = ''] of kept) file.reportKept(field, message);
}
