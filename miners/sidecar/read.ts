import { reasonOf } from '../../src/model/errors.js';
import { merge } from '../../src/model/merge.js';
import type { Companion, MinedFile, MinerContext } from '../../src/model/miner.js';
import { decodeText } from '../../src/text/decode.js';
import { emptyReading, putKey, readEntries } from '../lib/typed-keys.js';
import type { Reading } from '../lib/typed-keys.js';
import { readYaml } from '../lib/yaml/read.js';
import { readTakeout, readYtDlp } from './json.js';
import { rankSidecars } from './names.js';
import type { SidecarFormat, SidecarOptions } from './names.js';

type Reader = (bytes: Buffer, context: MinerContext, name: string) => Reading | Promise<Reading>;

let xmlReaders: Promise<typeof import('./xml.js')> | undefined;
const loadXml = (): NonNullable<typeof xmlReaders> => (xmlReaders ??= import('./xml.js'));

const READERS: Record<SidecarFormat, Reader> = {
  meta: async (bytes, context) =>
    readEntries(await readYaml(decodeText(bytes), context), context.fields, true),
  xmp: async (bytes, context) => (await loadXml()).readXmpSidecar(bytes, context),
  ext: async (bytes, context) => (await loadXml()).readMetaData(bytes, context),
  takeout: readTakeout,
  'yt-dlp': readYtDlp,
};

export async function readSidecar(
  sidecar: Companion,
  format: SidecarFormat,
  described: string,
  context: MinerContext,
): Promise<Reading> {
  let reading = emptyReading();
  try {
    const bytes = sidecar.read(context.limits.block);
    if (bytes.length > 0) reading = await READERS[format](bytes, context, described);
  } catch (error) {
    reading.errors.push(reasonOf(error));
  }
  reading.errors = reading.errors.map((cause) => `${sidecar.name}: ${cause}`);
  return reading;
}

/** Joins a file's sidecars as sources are joined: the best wins, and tags add up. */
export async function readSidecars(
  file: MinedFile,
  options: SidecarOptions,
  context: MinerContext,
): Promise<Reading | undefined> {
  const readings: Reading[] = [];
  for (const { sidecar, format } of rankSidecars(file.name, file.companions, options)) {
    readings.push(await readSidecar(sidecar, format, file.name, context));
  }
  if (readings.length < 2) return readings[0];
  const raw: Reading['raw'] = {};
  for (const [key, value] of readings.flatMap((reading) => Object.entries(reading.raw))) {
    if (!Object.hasOwn(raw, key)) putKey(raw, key, value);
  }
  const { fields } = merge(readings.map(({ fields }) => ({ miner: '', priority: 0, fields })));
  return { fields, raw, errors: readings.flatMap(({ errors }) => errors) };
}
