/** Runs one miner by itself, as the check of an edit's draft does. */
import { lstatSync } from 'node:fs';
import { osPath } from '../fs/paths.js';
import { messageOf } from '../model/errors.js';
import type { MinerContext } from '../model/miner.js';
import { toCleanResult } from './clean-result.js';
import type { CleanResult } from './clean-result.js';
import { withoutRedeclared } from './later-fields.js';
import type { LoadedMiner } from './miner-set.js';
import { SourceFile } from './source-file.js';

export interface SingleMining {
  miner: string;
  path: string;
  mime: string;
}

export type MinedFields = Pick<CleanResult, 'fields' | 'errors'>;

export async function mineWithOne(
  { miner, redeclared, from }: LoadedMiner,
  { path, mime }: SingleMining,
  context: MinerContext,
): Promise<MinedFields> {
  let file: SourceFile | undefined;
  try {
    file = new SourceFile(path, lstatSync(osPath(path)).size, context.limits, mime);
    const result = withoutRedeclared(await miner.mine(file), redeclared, context.fields);
    const { fields, errors } = toCleanResult(result, context, from);
    return { fields, errors };
  } catch (error) {
    return { errors: [messageOf(error)] };
  } finally {
    file?.close();
  }
}
