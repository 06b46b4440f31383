import { statSync } from 'node:fs';
import { join } from 'node:path';
import { SourceFile } from '../../src/mine/source-file.js';
import { COMMON_FIELDS } from '../../src/model/fields.js';
import { DEFAULT_LIMITS } from '../../src/model/limits.js';
import { scratch, write } from './sandbox.js';

/** Runs one miner on a file, in this thread. Gives undefined if the miner does not accept it. */
export async function mineFile(factory, path, { options = {}, fields = {}, limits = {} } = {}) {
  const context = {
    fields: { ...COMMON_FIELDS, ...fields },
    limits: { ...DEFAULT_LIMITS, ...limits },
  };
  const miner = await factory(options, context);
  const file = new SourceFile(path, statSync(path).size, context.limits);
  try {
    return miner.accepts(file) ? { mime: file.mime, ...(await miner.mine(file)) } : undefined;
  } finally {
    file.close();
  }
}

/** Like `mineFile`, for a new file of the given name and content. */
export const mineContent = (factory, name, content, settings) =>
  mineFile(factory, write(join(scratch(), name), content), settings);
