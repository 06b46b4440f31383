import { join } from 'node:path';
import type { Config } from '../config/config.js';
import { realPathOf } from '../fs/resolve-path.js';
import type { Setup } from '../mine/job.js';
import type { Disks } from '../workers/disk/disks.js';
import { OWN_NAMES } from './folder.js';

const outputsOf = ({ stores }: Config): string[] =>
  stores
    .flatMap(({ options }) => [options.file, options.folder])
    .filter((path) => typeof path === 'string');

function setupWith(config: Config, index: string, outputs: string[]): Setup {
  const { miners, fields, declared, from, limits, encoding, exclude } = config;
  const folder = realPathOf(index);
  const own = [folder, ...OWN_NAMES.map((name) => join(folder, name)), ...outputs];
  return { miners, fields, declared, from, limits, encoding, exclude, own };
}

/** What the workers need of a config, with the paths that metamine writes and so must not index, the index folder first. */
export function setupOf(config: Config, index: string): Setup {
  return setupWith(config, index, outputsOf(config).map(realPathOf));
}

/** Like `setupOf`, for a process that a store on a hung mount must not hold up. */
export async function setupThrough(disks: Disks, config: Config, index: string): Promise<Setup> {
  const outputs = await Promise.all(outputsOf(config).map((path) => disks.realPathOf(path)));
  return setupWith(config, index, outputs);
}
