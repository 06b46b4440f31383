/** The few values of the makers' own notes that older cameras keep nowhere else. */
import { MetamineError } from '../../src/model/errors.js';
import type { Raw } from '../../src/model/record.js';
import { partOf, terminatedText } from '../lib/binary/bytes.js';
import type { Bytes } from '../lib/binary/bytes.js';
import { Tiff } from './directory.js';
import type { Directory } from './directory.js';

const MAKER_NOTE = 0x927c;
const LONGEST_LENS = 128;

/** Where each model of trail camera keeps its clock, and the order of year, month, day and time in it. */
const RECONYX = [
  { label: '\x01\xf1', at: 0x16, order: [5, 3, 4, 2, 1, 0] },
  { label: 'RECONYXH2\0', at: 0x3e, order: [5, 4, 3, 2, 1, 0] },
];

function textOf(directory: Directory, tag: number): string | undefined {
  const value = directory.part(tag);
  return value && terminatedText(value.read(0, LONGEST_LENS)).trim();
}

/** The shortest and longest focal length, and the widest aperture at each: `18-55mm f/3.5-5.6`. */
export function lensNamedBy([short, long, wide, narrow]: readonly unknown[]): string | undefined {
  const range = (...ends: unknown[]): string =>
    [...new Set(ends.map(Number).filter((end) => end > 0 && end < Infinity))]
      .map((end) => +end.toFixed(2))
      .join('-');
  const [lengths, apertures] = [range(short, long), range(wide, narrow)];
  return lengths ? `${lengths}mm${apertures && ` f/${apertures}`}` : undefined;
}

function nikonNote(note: Bytes): Record<string, string | number | undefined> {
  const directory = new Tiff(partOf(note, 10, note.size)).directory();
  return { ISO: directory.numbers(0x02)[1], LensModel: lensNamedBy(directory.numbers(0x84)) };
}

/** Offsets count from the start of the note, which has no TIFF header. */
function olympusLens(note: Bytes, tiff: Tiff, start: number): string | undefined {
  const inNote = tiff.over(note);
  const [equipment] = inNote.directory(start).numbers(0x2010);
  return equipment ? textOf(inNote.directory(equipment), 0x0203) : undefined;
}

function valuesOf(exif: Directory, make: string): Record<string, string | number | undefined> {
  const at = exif.entries.find(({ tag }) => tag === MAKER_NOTE)?.at;
  const note = exif.part(MAKER_NOTE);
  if (at === undefined || !note) return {};
  const { tiff } = exif;
  const label = note.read(0, 12).toString('latin1');
  if (make.startsWith('Canon')) return { LensModel: textOf(tiff.directory(at), 0x95) };
  if (label.startsWith('Nikon\0\x02')) return nikonNote(note);
  if (label.startsWith('Panasonic\0')) return { LensModel: textOf(tiff.directory(at + 12), 0x51) };
  if (label.startsWith('OLYMPUS\0')) return { LensModel: olympusLens(note, tiff, 12) };
  const trail = RECONYX.find((model) => label.startsWith(model.label));
  if (!trail) return {};
  const clock = note.read(trail.at, 12);
  const parts = trail.order.map((place) => String(clock.readUInt16LE(2 * place)).padStart(2, '0'));
  return { DateTimeOriginal: `${parts.slice(0, 3).join(':')} ${parts.slice(3).join(':')}` };
}

/** Adds `maker:` keys for what the standard tags lack. Editors often break a note, which is no error. */
export function readMakerNote(exif: Directory | undefined, raw: Raw): void {
  if (!exif || (raw.LensModel && raw.ISO && raw.DateTimeOriginal)) return;
  try {
    const values = valuesOf(exif, typeof raw.Make === 'string' ? raw.Make : '');
    for (const [name, value] of Object.entries(values)) {
      if (value && !/\p{Cc}/u.test(String(value))) raw[`maker:${name}`] ??= value;
    }
  } catch (error) {
    if (!(error instanceof MetamineError || error instanceof RangeError)) throw error;
  }
}
