import type { MinedFile, MinerResult } from '../../src/model/miner.js';
import type { Raw } from '../../src/model/record.js';
import { buffered } from '../lib/binary/bytes.js';
import type { Bytes } from '../lib/binary/bytes.js';
import { LegacyText } from '../lib/legacy-text.js';
import type { ReadingContext } from '../lib/legacy-text.js';
import { orientationOf } from '../lib/orientation.js';
import { xmpProperties } from '../lib/xmp/properties.js';
import { walkBmp, walkIcon } from './bitmap.js';
import { readExif } from './exif-tags.js';
import { fieldsOf } from './fields.js';
import type { Layers } from './fields.js';
import { Findings } from './findings.js';
import type { Container } from './formats.js';
import { walkGif } from './gif.js';
import { walkHeif } from './heif.js';
import { isIptcNewer } from './iptc-digest.js';
import { readIptc } from './iptc.js';
import { walkJpeg } from './jpeg.js';
import { walkJxl } from './jxl.js';
import { readMakerNote } from './maker-notes.js';
import { walkPng } from './png.js';
import { walkPsd } from './psd.js';
import { walkCr3, walkRaf, walkTiffFile } from './raw-photo.js';
import { addExif } from './tiff.js';
import { walkWebp } from './webp.js';

const WALKS: Record<Container, (bytes: Bytes, found: Findings) => void> = {
  jpeg: walkJpeg,
  png: walkPng,
  gif: walkGif,
  webp: walkWebp,
  tiff: walkTiffFile,
  heif: walkHeif,
  cr3: walkCr3,
  raf: walkRaf,
  psd: walkPsd,
  jxl: walkJxl,
  bmp: walkBmp,
  ico: walkIcon,
  xmp: (bytes, found) => found.xmp.push(bytes.read(0, bytes.size)),
};

/** Real files have one or two blocks of a kind; more are not worth their time. */
const MAX_BLOCKS = 8;

/** Cameras reserve room for a packet and leave it blank. */
const isBlank = (block: Buffer): boolean => block.every((byte) => byte <= 0x20);

function addMissing(into: Raw | undefined, more: Raw): Raw {
  return into ? Object.assign(more, into) : more;
}

function layersOf(found: Findings, legacy: LegacyText): Layers {
  const layers: Layers = {};
  for (const directories of found.exif.slice(0, MAX_BLOCKS)) {
    readExif(directories, (layers.exif ??= {}), found);
    readMakerNote(directories.exif, layers.exif);
  }
  if (found.clock) (layers.exif ??= {})['maker:DateTimeOriginal'] ??= found.clock;
  for (const block of found.iptc.slice(0, MAX_BLOCKS)) {
    const datasets: Raw = {};
    found.attempt('IPTC', () => readIptc(block, datasets, legacy));
    layers.iptc = addMissing(layers.iptc, datasets);
  }
  const report = (cause: string): void => void found.errors.add(`XMP: ${cause}`);
  for (const packet of found.xmp.slice(0, MAX_BLOCKS)) {
    if (isBlank(packet)) continue;
    layers.xmp = addMissing(layers.xmp, xmpProperties(packet, found.limits, report));
  }
  if (found.text.size > 0) layers.text = Object.fromEntries(found.text);
  return layers;
}

/** All keys side by side. A keyword of the user's whose name is taken gets the prefix `text:`. */
function rawOf({ exif, iptc, xmp, text }: Layers): Raw {
  const raw = exif ?? {};
  for (const layer of [iptc, xmp]) for (const key in layer) raw[key] = layer[key] ?? null;
  for (const [keyword, value] of Object.entries(text ?? {})) {
    raw[keyword in raw ? `text:${keyword}` : keyword] = value;
  }
  return raw;
}

export function readImage(
  file: MinedFile,
  container: Container,
  context: ReadingContext,
): MinerResult {
  const found = new Findings(context.limits);
  found.attempt(container.toUpperCase(), () => WALKS[container](buffered(file), found));
  const legacy = new LegacyText(context);
  const layers = layersOf(found, legacy);
  const fields = fieldsOf(layers, isIptcNewer(found));
  if (found.size?.width && found.size.height) {
    // Orientations 5 to 8 swap the sides.
    const isTurned =
      found.isTurned ?? Number(layers.exif?.Orientation ?? layers.xmp?.['tiff:Orientation']) > 4;
    Object.assign(fields, found.size, { orientation: orientationOf(found.size, isTurned) });
  }
  return { fields, raw: rawOf(layers), errors: [...found.errors, ...legacy.faultsIn(fields)] };
}

/** What an EXIF block in a video says. It is a second copy, so its faults are not reported. */
export function readExifBlock(block: Buffer, context: ReadingContext): MinerResult {
  const found = new Findings(context.limits);
  addExif(block, found);
  const layers = layersOf(found, new LegacyText(context));
  return { fields: fieldsOf(layers), raw: rawOf(layers) };
}
