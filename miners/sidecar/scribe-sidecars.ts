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
import type { Fields, FieldValue } from '../../src/model/fields.js';
import type { MinerContext } from '../../src/model/miner.js';
import type { EditedFile, FieldChanges } from '../../src/model/scribe.js';
import { isCameraRaw } from '../lib/camera/raw-formats.js';
import { XMP_FIELDS } from '../lib/xmp/tags.js';
import { metaNames, rankSidecars } from './names.js';
import type { SidecarFormat, SidecarOptions } from './names.js';
import { readSidecar } from './read.js';
import { editMeta } from './scribe-meta.js';

interface Sheet {
  name: string;
  format: SidecarFormat;
  read: () => Buffer;
  fields: Fields;
  errors: string[];
  changes: Record<string, FieldValue | null>;
}

/** The sidecars that count, best first, with the blank ones that could be made. */
async function sheetsOf(
  file: EditedFile,
  options: SidecarOptions,
  context: MinerContext,
): Promise<Sheet[]> {
  const sheets: Sheet[] = [];
  for (const { sidecar, format } of rankSidecars(file.name, file.companions, options)) {
    const { fields, errors } = await readSidecar(sidecar, format, file.name, context);
    const read = (): Buffer => sidecar.read(context.limits.block);
    sheets.push({ name: sidecar.name, format, read, fields, errors, changes: {} });
  }
  function offer(name: string, format: SidecarFormat): void {
    if (sheets.some((sheet) => sheet.format === format)) return;
    const at = sheets.findLastIndex((sheet) => sheet.format === 'meta') + 1;
    const read = (): Buffer => Buffer.alloc(0);
    sheets.splice(at, 0, { name, format, read, fields: {}, errors: [], changes: {} });
  }
  offer(metaNames(file.name, options)[0], 'meta');
  if (isCameraRaw(file)) offer(`${file.name}.xmp`, 'xmp');
  return sheets;
}

/** Notes one change on the sheets that need it, and gives the messages for what cannot go. */
function spread(sheets: Sheet[], field: string, value: FieldValue | null, xmp: boolean): string[] {
  const takes = ({ format }: Sheet): boolean =>
    format === 'meta' || (format === 'xmp' && XMP_FIELDS.includes(field));
  const main = sheets.find((sheet) => xmp && sheet.format === 'xmp' && takes(sheet)) ?? sheets[0];
  const all = sheets.flatMap(({ fields }) => fields.tags ?? []);
  const [added, removed] = [without(listOf(value), all), without(all, listOf(value))];
  const kept: string[] = [];
  let isAbove = true;
  for (const sheet of sheets) {
    const old = valueIn(sheet.fields, field);
    let next = old ?? null;
    if (field === 'tags')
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

async function editXmpSheet(sheet: Sheet, context: MinerContext): Promise<Buffer> {
  if (sheet.errors[0]) decline('it does not parse, and is left as it is until it is mended');
  const { editXmp } = await import('../lib/exiftool/write.js');
  const { readXmp } = await import('../lib/xmp/properties.js');
  const edited = await editXmp(sheet.read(), sheet.changes, context.limits);
  checkChanges(sheet.fields, readXmp(edited, context.limits).fields, sheet.changes);
  return edited;
}

async function contentOf(sheet: Sheet, context: MinerContext): Promise<Buffer | null> {
  try {
    return sheet.format === 'xmp'
      ? await editXmpSheet(sheet, context)
      : await editMeta(sheet.read(), sheet.changes, context);
  } catch (error) {
    if (!(error instanceof MetamineError)) throw error;
    throw new MetamineError(error.code, `${sheet.name}: ${error.message}`, { cause: error });
  }
}

export async function writeSidecars(
  file: EditedFile,
  changes: FieldChanges,
  options: SidecarOptions,
  context: MinerContext,
): Promise<void> {
  const sheets = await sheetsOf(file, options, context);
  async function attempt(xmp: boolean): Promise<[Map<string, Buffer | null>, string[][]]> {
    for (const sheet of sheets) sheet.changes = {};
    const kept = Object.entries(changes).flatMap(([field, value]) =>
      spread(sheets, field, value, xmp).map((message) => [field, message]),
    );
    const contents = new Map<string, Buffer | null>();
    for (const sheet of sheets.filter((one) => Object.keys(one.changes).length > 0))
      contents.set(sheet.name, await contentOf(sheet, context));
    return [contents, kept];
  }
  // What a sound XMP sidecar cannot hold goes into the YAML one, which outranks it.
  const [contents, kept] = await attempt(true).catch((error: unknown) => {
    const xmp = sheets.find(({ format }) => format === 'xmp');
    const isDeclined = error instanceof MetamineError && error.code === 'BAD_INPUT';
    if (!isDeclined || !xmp || xmp.errors.length > 0) throw error;
    return attempt(false);
  });
  for (const [name, content] of contents) await file.writeCompanion(name, content);
  for (const [field = '', message = ''] of kept) file.reportKept(field, message);
}
