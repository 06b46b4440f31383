import { stemOf } from '../../src/fs/paths.js';
import { reasonOf } from '../../src/model/errors.js';
import type { Fields, FieldTypes } from '../../src/model/fields.js';
import { merge } from '../../src/model/merge.js';
import type { Companion, MinedFile, MinerContext } from '../../src/model/miner.js';
import { decodeFile } from '../../src/text/decode.js';
import { emptyReading, putKey, readEntries, withDecodingFaults } from '../lib/typed-keys.js';
import { decodeXmlFile } from '../lib/xml/text.js';
import { readYaml } from '../lib/yaml/read.js';
import { readTakeout, readTakeoutAlbum, readYtDlp } from './json.js';
import { rankSidecars } from './names.js';
import type { SidecarFormat, SidecarOptions } from './names.js';
import type { SidecarReading } from './reading.js';
import { ownTakeouts } from './takeout-choice.js';

type Reader = (
  text: string,
  context: MinerContext,
  name: string,
) => SidecarReading | Promise<SidecarReading>;

let xmlReaders: Promise<typeof import('./xml.js')> | undefined;
const loadXml = (): NonNullable<typeof xmlReaders> => (xmlReaders ??= import('./xml.js'));

const readXmp: Reader = async (text, context) => (await loadXml()).readXmpSidecar(text, context);

const READERS: Record<SidecarFormat, Reader> = {
  meta: async (text, context) => readEntries(await readYaml(text, context), context.fields, true),
  xmp: readXmp,
  // What one version of a photo lacks says nothing about the others.
  duplicate: async (...given) => ({ ...(await readXmp(...given)), cleared: [] }),
  ext: async (text, context) => (await loadXml()).readMetaData(text, context),
  takeout: readTakeout,
  calibre: async (text, context) => (await import('./calibre.js')).readCalibre(text, context),
  kodi: async (text, context) => (await import('./kodi.js')).readKodi(text, context),
  'yt-dlp': readYtDlp,
  'takeout-album': readTakeoutAlbum,
};

const XML_FORMATS: readonly SidecarFormat[] = ['xmp', 'duplicate', 'ext', 'calibre', 'kodi'];

export async function readSidecar(
  sidecar: Companion,
  format: SidecarFormat,
  described: string,
  context: MinerContext,
): Promise<SidecarReading> {
  let reading: SidecarReading = emptyReading();
  try {
    const bytes = sidecar.read(context.limits.block);
    if (bytes.length > 0) {
      const decode = XML_FORMATS.includes(format) ? decodeXmlFile : decodeFile;
      const { text, faults } = decode(bytes, context);
      reading = withDecodingFaults(await READERS[format](text, context, described), faults);
    }
  } catch (error) {
    reading.errors.push(reasonOf(error));
  }
  reading.errors = reading.errors.map((cause) => `${sidecar.name}: ${cause}`);
  return reading;
}

function joined(readings: readonly SidecarReading[], types: FieldTypes): SidecarReading {
  const raw: SidecarReading['raw'] = {};
  for (const [key, value] of readings.flatMap((reading) => Object.entries(reading.raw))) {
    if (!Object.hasOwn(raw, key)) putKey(raw, key, value);
  }
  const merged = (offers: Fields[]): Fields =>
    merge(
      offers.map((fields) => ({ miner: '', priority: 0, fields })),
      types,
    ).fields;
  const blanks = (names: string[] = []): Fields =>
    Object.fromEntries(names.map((name) => [name, '']));
  return {
    fields: merged(readings.map(({ fields, cleared }) => ({ ...blanks(cleared), ...fields }))),
    inherited: merged(readings.map(({ inherited = {} }) => inherited)),
    cleared: readings.flatMap(({ cleared = [] }) => cleared),
    raw,
    errors: readings.flatMap(({ errors }) => errors),
  };
}

/** A `STEM.xmp` may name the one extension that it is for, which leaves the other files of its stem. */
export function isForOtherFile(
  { name, extension }: MinedFile,
  sidecar: string,
  { raw }: SidecarReading,
): boolean {
  const stated = raw['photoshop:SidecarForExtension'];
  if (typeof stated !== 'string' || sidecar.slice(0, -'.xmp'.length) !== stemOf(name)) return false;
  const usual = (spelled: string): string =>
    spelled.toLowerCase().replace(/^\./, '').replace('jpeg', 'jpg').replace('tiff', 'tif');
  return usual(stated) !== usual(extension);
}

/** Joins a file's sidecars as sources are joined: the best wins, and tags add up. */
export async function readSidecars(
  file: MinedFile,
  options: SidecarOptions,
  context: MinerContext,
): Promise<SidecarReading | undefined> {
  const readings: SidecarReading[] = [];
  const sidecars = ownTakeouts(file.name, file.companions);
  for (const { sidecar, format } of rankSidecars(file.name, sidecars, options)) {
    const reading = await readSidecar(sidecar, format, file.name, context);
    if (!isForOtherFile(file, sidecar.name, reading)) readings.push(reading);
  }
  return readings.length < 2 ? readings[0] : joined(readings, context.fields);
}
