/** The sidecars of a file as an edit sees them: those that count, and blank ones that it could make. */
import { readdirSync } from 'node:fs';
import { statusOf } from '../../src/fs/listing.js';
import { childOf, folderOf, osPath, stemOf } from '../../src/fs/paths.js';
import type { Fields, FieldValue } from '../../src/model/fields.js';
import type { EditedFile, ScribeContext } from '../../src/model/scribe.js';
import { hasRawExtension, isCameraRaw } from '../lib/camera/raw-formats.js';
import { metaNames, rankSidecars, sidecarDescriber } from './names.js';
import type { SidecarFormat, SidecarOptions } from './names.js';
import { isForOtherFile, readSidecar } from './read.js';
import { ownTakeouts } from './takeout-choice.js';

export interface Sheet {
  name: string;
  format: SidecarFormat;
  read: () => Buffer;
  fields: Fields;
  errors: string[];
  changes: Record<string, FieldValue | null>;
  /** It is a `STEM.xmp` that also describes a raw file, whose values an edit must leave. */
  isLent?: boolean;
}

function hasRawTwin({ path, name }: EditedFile): boolean {
  const stem = stemOf(name);
  return readdirSync(osPath(folderOf(path))).some(
    (other) => other !== name && stemOf(other) === stem && hasRawExtension(other),
  );
}

/** `STEM.xmp` if the config asks for that and no other file has it. */
function newXmpName({ path, name }: EditedFile, context: ScribeContext): string {
  const stem = stemOf(name);
  const isTaken = ['xmp', 'XMP'].some((end) => statusOf(childOf(folderOf(path), `${stem}.${end}`)));
  return `${context.scribes.xmp?.naming === 'stem' && !isTaken ? stem : name}.xmp`;
}

/** Best first. A blank XMP sheet is among them for a raw photo, or with `wantsXmp`. */
export async function sheetsOf(
  file: EditedFile,
  options: SidecarOptions,
  context: ScribeContext,
  wantsXmp: boolean,
): Promise<Sheet[]> {
  const sheets: Sheet[] = [];
  const sidecars = ownTakeouts(file.name, file.companions);
  for (const { sidecar, format } of rankSidecars(file.name, sidecars, options)) {
    const reading = await readSidecar(sidecar, format, file.name, context);
    if (isForOtherFile(file, sidecar.name, reading)) continue;
    const { fields, raw, errors } = reading;
    const read = (): Buffer => sidecar.read(context.limits.block);
    const isOfStem = format === 'xmp' && stemOf(sidecar.name) !== file.name;
    const isShared = isOfStem && !raw['photoshop:SidecarForExtension'];
    const isLent = isShared && !isCameraRaw(file) && hasRawTwin(file);
    sheets.push({ name: sidecar.name, format, read, fields, errors, changes: {}, isLent });
  }
  function offer(name: string, format: SidecarFormat): void {
    if (sheets.some((sheet) => sheet.format === format)) return;
    const at = sheets.findLastIndex((sheet) => sheet.format === 'meta') + 1;
    const read = (): Buffer => Buffer.alloc(0);
    sheets.splice(at, 0, { name, format, read, fields: {}, errors: [], changes: {} });
  }
  offer(metaNames(file.name, options)[0], 'meta');
  const xmp = (wantsXmp || isCameraRaw(file)) && newXmpName(file, context);
  // That of a hidden file would not be read.
  if (xmp && sidecarDescriber(options)(xmp)) offer(xmp, 'xmp');
  return sheets;
}
