import { isWithin } from '../fs/paths.js';
import { expandPath } from '../fs/resolve-path.js';
import { moveKeptValues } from '../indexer/apply-moves.js';
import type { ForgetResult } from '../indexer/jobs.js';
import { codeOf, MetamineError } from '../model/errors.js';
import { Disks, SHORT_PATIENCE_MS } from '../workers/disk/disks.js';
import { scan } from './scan.js';
import { keptPaths } from './stranded-values.js';
import { finishStores, sendText } from './writer.js';
import type { Writer, WriterOptions } from './writer.js';

export interface ForgetOptions extends WriterOptions {
  /** Where the folder's files are now. Their kept values go there, and it is scanned. */
  movedTo?: string;
}

function dropRecords(writer: Writer, path: string, options: WriterOptions): Promise<ForgetResult> {
  return writer.run({ command: 'forget', folder: path }, options, async (indexer) => {
    const { forgetFolder } = await import('../indexer/jobs.js');
    const result = await forgetFolder(indexer, path);
    const storeErrors = await finishStores(indexer, options.signal);
    await indexer.text.removeUnwanted(options.signal);
    storeErrors.push(...(await sendText(indexer, options.signal)));
    await indexer.removeOldThumbnails();
    return { ...result, storeErrors };
  });
}

async function newPlaceOf(disks: Disks, from: string, movedTo: string): Promise<string> {
  const to = await disks.realPathOf(expandPath(movedTo));
  if (!(await disks.call(to, 'folderFacts', to))?.isFolder)
    throw new MetamineError('NOT_FOUND', `${movedTo}: no such folder`);
  if (isWithin(to, from) || isWithin(from, to))
    throw new MetamineError('USAGE', `${from} cannot have moved to ${to}: one holds the other`);
  return to;
}

/** `roots` are those of the config. */
export async function forget(
  writer: Writer,
  roots: readonly string[],
  folder: string,
  { movedTo, ...options }: ForgetOptions,
): Promise<ForgetResult> {
  const path = expandPath(folder);
  const disks = new Disks({ patienceMs: SHORT_PATIENCE_MS });
  try {
    // The old path may have been made a link to the new one.
    const old = (await keptPaths(writer.index)).some((kept) => isWithin(kept, path))
      ? path
      : await disks.realPathOf(path);
    const to = movedTo === undefined ? undefined : await newPlaceOf(disks, old, movedTo);
    const countKept = async (top: string): Promise<number> =>
      (await keptPaths(writer.index)).filter((kept) => isWithin(kept, top)).length;
    const forgotten: ForgetResult = await dropRecords(writer, path, options).catch(
      async (error: unknown) => {
        // Its records may have been forgotten earlier, and only its values be left.
        if (!to || codeOf(error) !== 'NOT_FOUND' || (await countKept(old)) === 0) throw error;
        return { folder: old, removed: 0, storeErrors: [] };
      },
    );
    const keptValues = await countKept(forgotten.folder);
    if (to !== undefined) {
      await moveKeptValues(writer.index, [{ from: forgotten.folder, to }]);
      forgotten.storeErrors = (await scan(writer, to, options)).storeErrors;
    }
    // A scan takes the config's roots whether or not the index knows them.
    const configured = await Promise.all(roots.map((root) => disks.realPathOf(root)));
    const stillIn =
      forgotten.stillIn ?? configured.find((root) => isWithin(forgotten.folder, root));
    return { ...forgotten, stillIn, ...(keptValues > 0 && { keptValues }) };
  } finally {
    await disks.close();
  }
}
