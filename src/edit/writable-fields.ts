/** Which fields each scribe can write for a file. Nothing is written. */
import { statusOf } from '../fs/listing.js';
import { expandPath, realPathOf } from '../fs/resolve-path.js';
import { MetamineError } from '../model/errors.js';
import type { MinerContext } from '../model/miner.js';
import type { Inspector } from '../workspace/inspector.js';
import { faultAt } from './result.js';
import { ScribeRunner } from './scribe-runner.js';
import { canWrite, isReadOnly } from './scribes.js';
import type { LoadedScribe } from './scribes.js';

/** What one scribe can do for one file. */
export interface WritableFields {
  /** The name to give as `to`. */
  scribe: string;
  /** The common and declared fields that it has a place for. It may still decline a certain value. */
  fields: string[];
  /** The fields that it knows but cannot write, as they are measured from the content. */
  readOnlyFields: string[];
  /** Whether it also takes fields that are not declared. */
  takesAnyField: boolean;
}

async function scribesFor(
  path: string,
  scribes: readonly LoadedScribe[],
  inspector: Inspector,
  { limits }: MinerContext,
): Promise<LoadedScribe[]> {
  const stats = statusOf(path);
  if (!stats) throw new MetamineError('NOT_FOUND', 'no such file or folder');
  if (stats.isDirectory()) return scribes.filter(({ writesFolders }) => writesFolders);
  const options = { limits, mineWith: inspector.mineWith, dryRun: true };
  const runner = new ScribeRunner(await inspector.inspect(path), stats, options);
  return scribes.filter((scribe) => runner.accepts(scribe));
}

export async function writableFields(
  file: string,
  scribes: readonly LoadedScribe[],
  inspector: Inspector,
  context: MinerContext,
): Promise<WritableFields[]> {
  const path = realPathOf(expandPath(file));
  const accepting = await scribesFor(path, scribes, inspector, context).catch((error: unknown) =>
    Promise.reject(faultAt(path, error)),
  );
  // Several built-in scribes go by one name, each for its own format.
  return [...new Set(accepting.map(({ name }) => name))].map((name) => {
    const named = accepting.filter((scribe) => scribe.name === name);
    const known = named.flatMap(({ scribe }) =>
      [scribe.fields ?? [], scribe.readOnlyFields ?? []].flat(),
    );
    const all = [...new Set([...Object.keys(context.fields), ...known])];
    const fields = all.filter((field) => named.some((scribe) => canWrite(scribe, field)));
    return {
      scribe: name,
      fields,
      readOnlyFields: all.filter(
        (field) => !fields.includes(field) && named.some((scribe) => isReadOnly(scribe, field)),
      ),
      takesAnyField: named.some(({ scribe }) => scribe.fields === undefined),
    };
  });
}
