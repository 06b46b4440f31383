/** What the sidecars of a file are called, for reading and for writing. */
import { stemOf } from '../../src/fs/paths.js';
import { MetamineError } from '../../src/model/errors.js';
import type { Described, PluginOptions } from '../../src/model/miner.js';
import { isAlbumName } from './takeout-names.js';

export interface SidecarOptions {
  suffix: string;
  /** Whether `.NAME.meta` outranks `NAME.meta`, and is the one to write. */
  hidden: boolean;
}

/** Best first. */
const FORMATS = [
  'meta',
  'xmp',
  'duplicate',
  'ext',
  'takeout',
  'calibre',
  'kodi',
  'yt-dlp',
  'takeout-album',
] as const;

export type SidecarFormat = (typeof FORMATS)[number];

/** darktable numbers the sidecars of further versions of `a.jpg`: `a_01.jpg.xmp`. */
export const DUPLICATE = /^(.+)_\d\d(\.[^.]+)\.xmp$/s;

export function sidecarOptions(options: PluginOptions): SidecarOptions {
  const { suffix = 'meta', hidden = true, ...others } = options;
  const refuse = (cause: string): never => {
    throw new MetamineError('CONFIG', `miners.sidecar.${cause}`);
  };
  const [unknown] = Object.keys(others).filter((key) => key !== 'priority');
  if (unknown) refuse(`${unknown} is not an option; the options are suffix and hidden`);
  if (typeof hidden !== 'boolean') return refuse('hidden must be true or false');
  if (typeof suffix !== 'string' || !/^\.?[^./\0]+(\.[^./\0]+)*$/.test(suffix)) {
    return refuse('suffix must be a file name extension, such as meta');
  }
  return { suffix: suffix.replace(/^\./, ''), hidden };
}

/** The two names of a file's YAML sidecar. The first wins, and is the one to write. */
export function metaNames(name: string, { suffix, hidden }: SidecarOptions): [string, string] {
  const visible = `${name}.${suffix}`;
  return hidden ? [`.${visible}`, visible] : [visible, `.${visible}`];
}

/** `Miner.describes` for the sidecars that `rules.ts` leaves. It runs for every name of every folder. */
export function sidecarDescriber({
  suffix,
}: SidecarOptions): (name: string) => Described | undefined {
  const ending = `.${suffix}`;
  return (name) => {
    if (name.endsWith(ending)) {
      const described = name.slice(name[0] === '.' ? 1 : 0, -ending.length);
      return described ? { name: described } : undefined;
    }
    if (name[0] === '.') return undefined;
    if (name.endsWith('.info.json')) return { stem: name.slice(0, -'.info.json'.length) };
    if (name.endsWith('.ext')) return { name: name.slice(0, -4) };
    if (!name.endsWith('.xmp') && !name.endsWith('.XMP')) return undefined;
    const base = name.slice(0, -4);
    // `a.b.xmp` is the sidecar of a file `a.b`, and also of `a.b.jpg`.
    return base.includes('.') ? { name: base, stem: base } : { stem: base };
  };
}

/** The names of a file's XMP sidecar, best first. Only the first that exists counts. */
function xmpNames(name: string): string[] {
  return [name, stemOf(name)].flatMap((base) => [`${base}.xmp`, `${base}.XMP`]);
}

function formatOf(sidecar: string, name: string, options: SidecarOptions): SidecarFormat {
  if (sidecar.endsWith(`.${options.suffix}`)) return 'meta';
  if (sidecar.endsWith('.ext')) return 'ext';
  if (sidecar.endsWith('.opf')) return 'calibre';
  if (/\.nfo$/i.test(sidecar)) return 'kodi';
  if (!sidecar.endsWith('.json')) return xmpNames(name).includes(sidecar) ? 'xmp' : 'duplicate';
  if (sidecar.endsWith('.info.json')) return 'yt-dlp';
  return isAlbumName(sidecar) ? 'takeout-album' : 'takeout';
}

/** Of the sidecars that describe the file `name`, those that count, best first. */
export function rankSidecars<Sidecar extends { name: string }>(
  name: string,
  sidecars: readonly Sidecar[],
  options: SidecarOptions,
): { sidecar: Sidecar; format: SidecarFormat }[] {
  const found = sidecars.map((sidecar) => ({
    sidecar,
    format: formatOf(sidecar.name, name, options),
  }));
  if (found.length < 2) return found;
  const xmp = xmpNames(name).find((wanted) => sidecars.some((one) => one.name === wanted));
  const preferred = [
    metaNames(name, options)[0],
    `${name}.json`,
    `${stemOf(name)}.opf`,
    `${stemOf(name)}.nfo`,
  ];
  const rankOf = ({ sidecar, format }: (typeof found)[number]): number =>
    FORMATS.indexOf(format) * 2 + (preferred.includes(sidecar.name) ? 0 : 1);
  return found
    .filter(({ sidecar, format }) => format !== 'xmp' || sidecar.name === xmp)
    .sort((a, b) => rankOf(a) - rankOf(b) || (a.sidecar.name < b.sidecar.name ? -1 : 1));
}

/** The options of this miner among those of a config; the defaults where it is off. */
export const sidecarOptionsAmong = (
  miners: readonly { name: string; options: PluginOptions }[],
): SidecarOptions => sidecarOptions(miners.find(({ name }) => name === 'sidecar')?.options ?? {});
