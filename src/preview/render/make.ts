/** Makes one file's picture, in a worker. */
import { closeSync, fstatSync } from 'node:fs';
import { comicCover } from '../../../miners/office/cover.js';
import { openWithoutLinks } from '../../fs/open-without-links.js';
import type { MinerSet } from '../../mine/miner-set.js';
import { SourceFile } from '../../mine/source-file.js';
import { isSystemError, messageOf, MetamineError } from '../../model/errors.js';
import type { Limits } from '../../model/limits.js';
import type { MinedFile, Miner } from '../../model/miner.js';
import { contentDigest } from './content-digest.js';
import type { PreviewJob, PreviewOutcome } from './job.js';
import { loadSharp, scale } from './scale.js';

type Source = NonNullable<Miner['preview']>;

/** A file whose descriptor belongs to the caller. */
class OpenedFile extends SourceFile {
  readonly #fd: number;

  constructor(fd: number, { path, fileSize, mime }: PreviewJob, limits: Limits) {
    super(path, fileSize, limits, mime);
    this.#fd = fd;
  }

  override get fd(): number {
    return this.#fd;
  }
}

/** The ways to a picture of the file, in the order in which they are tried. */
function sourcesFor(file: MinedFile, { miners, limits }: MinerSet): Source[] {
  const sources = miners
    .toSorted((a, b) => b.priority - a.priority || Number(b.isForeign) - Number(a.isForeign))
    .flatMap(({ miner }) =>
      miner.preview && miner.accepts(file) ? miner.preview.bind(miner) : [],
    );
  // No miner reads the metadata of a comic.
  return file.extension === 'cbz' ? [...sources, () => comicCover(file, limits)] : sources;
}

function isAsIndexed(fd: number, { fileSize, mtime }: PreviewJob): boolean {
  const stats = fstatSync(fd);
  return stats.isFile() && stats.size === fileSize && Math.round(stats.mtimeMs) === mtime;
}

async function draw(
  file: MinedFile,
  sources: Source[],
  { size, page }: PreviewJob,
  limits: Limits,
): Promise<Uint8Array | undefined> {
  for (const source of sources) {
    try {
      const preview = await source(file, size, page);
      if (preview) return await scale(preview, size, limits);
    } catch (error) {
      // Damage and limits mean an icon. The record's errors tell what is wrong with the file.
      if (isSystemError(error)) throw error;
    }
  }
  return undefined;
}

async function makeOf(fd: number, job: PreviewJob, minerSet: MinerSet): Promise<PreviewOutcome> {
  if (!isAsIndexed(fd, job)) return { kind: 'skipped' };
  const file = new OpenedFile(fd, job, minerSet.limits);
  const sources = sourcesFor(file, minerSet);
  if (sources.length === 0) return { kind: 'skipped' };
  const digest = contentDigest(file);
  if (digest === job.cachedDigest) return { kind: 'unchanged' };
  const bytes = await draw(file, sources, job, minerSet.limits);
  if (!isAsIndexed(fd, job)) return { kind: 'skipped' };
  return bytes ? { kind: 'made', digest, bytes } : { kind: 'failed' };
}

/** `begin` is called once the file is open, and starts the clock. */
export async function makePreview(
  job: PreviewJob,
  minerSet: MinerSet,
  begin: () => void,
): Promise<PreviewOutcome> {
  try {
    loadSharp();
  } catch (error) {
    return { kind: 'unavailable', cause: messageOf(error).split('\n', 1).join() };
  }
  let fd: number | undefined;
  try {
    fd = openWithoutLinks(job.path);
    begin();
    return await makeOf(fd, job, minerSet);
  } catch (error) {
    if (isSystemError(error) || error instanceof MetamineError) return { kind: 'skipped' };
    throw error;
  } finally {
    if (fd !== undefined) closeSync(fd);
  }
}
