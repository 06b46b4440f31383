/** Which files may have text, and when it is out of date. This loads no miner, so any thread may ask. */
import type { MinerSpec } from '../../config/config.js';
import { builtInMiner } from '../../config/registry/built-ins.js';
import * as formats from '../../config/registry/text-formats.js';
import { extensionOf, nameOf } from '../../fs/paths.js';
import { readerOf } from '../../mine/mime/extensions.js';
import type { MinerSet } from '../../mine/miner-set.js';
import { digestOf } from '../../model/digest.js';
import type { NamedType, TextFormat } from '../../model/text-format.js';

/** Raise this when cleaning or cutting changes, and all text is extracted again. */
const EXTRACTION_VERSION = 1;

const TEXT_FORMATS = Object.entries<TextFormat>(formats).sort(([, a], [, b]) => a.order - b.order);

/** The formats that may read a file, by name. A miner's type is its own, also when it is switched off. */
export const formatsFor = (file: NamedType): [string, TextFormat][] =>
  readerOf(file.mime) ? [] : TEXT_FORMATS.filter(([, format]) => format.matches(file));

/** Whether OCR can read a picture of this type. */
export const isPicture = (mime: string): boolean =>
  /^image\/(?:jpeg|png|tiff|webp|gif|avif)$/.test(mime);

export interface TextSetup {
  /** The config's miners. */
  miners: readonly MinerSpec[];
  encoding?: string;
  /** What `pluginTextStamp` gave in a worker. With it, any file may have text. */
  pluginStamp?: number;
}

/** Changes with the third-party miners that give text. Undefined if there are none. */
export function pluginTextStamp({ miners }: Pick<MinerSet, 'miners'>): number | undefined {
  const stamps = miners
    .filter(({ isForeign, miner }) => isForeign && typeof miner.text === 'function')
    .map(({ name, priority, stamps }) => [name, priority, stamps.anyFields]);
  return stamps.length > 0 ? digestOf(stamps) : undefined;
}

type Typed = { path: string; mime: string };

/**
 * A digest of all that a file's text depends on besides its content and the limits. Undefined if
 * nothing reads text from such a file.
 */
export function textStamp({ path, mime }: Typed, setup: TextSetup): number | undefined {
  const allMiners = setup.miners.flatMap((spec) => {
    const text = builtInMiner(spec)?.text;
    return text ? [{ name: spec.name, ...text }] : [];
  });
  const miners = allMiners.filter(
    ({ name, otherTypes }) => readerOf(mime) === name || otherTypes?.includes(mime),
  );
  const formats = formatsFor({ mime, extension: extensionOf(nameOf(path)) });
  if (miners.length + formats.length === 0 && setup.pluginStamp === undefined) return undefined;
  const hasMembers =
    miners.some((miner) => miner.hasMembers) || formats.some(([, format]) => format.hasMembers);
  return digestOf([
    EXTRACTION_VERSION,
    (hasMembers ? allMiners : miners).map(({ name, version }) => [name, version]),
    (hasMembers ? TEXT_FORMATS : formats).map(([name, { version }]) => [name, version]),
    miners.map(({ name }) => name),
    setup.encoding ?? '',
    setup.pluginStamp ?? '',
  ]);
}

/** Changes whenever the `textStamp` of any file may. */
export const allTextStamps = ({ miners, encoding, pluginStamp }: TextSetup): number =>
  digestOf([
    EXTRACTION_VERSION,
    miners.map((spec) => builtInMiner(spec)?.text && [spec.name, builtInMiner(spec)?.text]),
    TEXT_FORMATS.map(([name, { version }]) => [name, version]),
    encoding,
    pluginStamp,
  ]);
