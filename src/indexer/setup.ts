import { join } from 'node:path';
import type { Config } from '../config/config.js';
import { realPathOf } from '../fs/resolve-path.js';
import type { Setup } from '../mine/job.js';
import { OWN_NAMES } from './folder.js';

/** What the workers need of a config, with the paths that metamine writes and so must not index, the index folder first. */
export function setupOf(config: Config, index: string): Setup {
  const { miners, fields, declared, limits, exclude, stores } = config;
  const folder = realPathOf(index);
  const outputs = stores
    .flatMap(({ options }) => [options.file, options.folder])
    .filter((path) => typeof path === 'string');
  const own = [folder, ...OWN_NAMES.map((name) => join(folder, name)), ...outputs.map(realPathOf)];
  return { miners, fields, declared, limits, exclude, own };
}
