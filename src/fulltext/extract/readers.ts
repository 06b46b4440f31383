/** Chooses what reads the text of a file. */
import { detectMime } from '../../mine/mime/detect.js';
import { readerOf } from '../../mine/mime/extensions.js';
import type { LoadedMiner, MinerSet } from '../../mine/miner-set.js';
import { memoize } from '../../model/memoize.js';
import type { MinedFile } from '../../model/miner.js';
import type { FormatReader } from '../../model/text-format.js';
import { formatsFor } from './text-types.js';

/** The miners that give text, the highest priority first. Among equals, a third party's comes first. */
export function textMinersOf({ miners }: Pick<MinerSet, 'miners'>): LoadedMiner[] {
  return miners
    .filter(({ miner }) => typeof miner.text === 'function')
    .sort((a, b) => b.priority - a.priority || Number(b.isForeign) - Number(a.isForeign));
}

const load = memoize(
  (name) => import(`../../../miners/${name}/reader.js`) as Promise<FormatReader>,
);

type Typed = Pick<MinedFile, 'mime' | 'extension' | 'head'>;

/** Programs export tables as `.xls` and notes as `.doc` that are plain text, HTML or XML. */
function asMisnamedText(file: MinedFile): Typed | undefined {
  const { head, size } = file;
  const mime = detectMime({
    head,
    size,
    extension: '',
    read: (at, length) => file.read(at, length),
  });
  const isText = mime === 'text/plain' || mime === 'application/xml';
  // What is left of a PDF without its first line is no text.
  return isText && !head.includes('endobj') ? { mime, extension: file.extension, head } : undefined;
}

/** The reader of a format that is no miner's, for a file that none of `miners` could read. */
export function formatReaderFor(
  file: MinedFile,
  miners: LoadedMiner[],
): Promise<FormatReader> | undefined {
  const isRefused = miners.some(({ name }) => name === readerOf(file.mime));
  const typed = (isRefused && asMisnamedText(file)) || file;
  const found = formatsFor(typed).find(
    ([, format]) => format.confirms?.(typed.head, typed) ?? true,
  );
  return found && load(found[0]);
}
