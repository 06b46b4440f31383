import type { MinerSpec } from '../config/config.js';
import { loadPlugin, pluginFault } from '../config/plugin.js';
import { builtInMiner, runnableMiners } from '../config/registry/built-ins.js';
import { digestOf } from '../model/digest.js';
import { messageOf } from '../model/errors.js';
import { Priority } from '../model/miner.js';
import type { Miner, MinerContext } from '../model/miner.js';
import type { MinerInfo, Setup } from './job.js';

export interface LoadedMiner extends MinerInfo {
  miner: Miner;
  /** Changes with anything that could change the miner's results. */
  stamp: number;
  /** Whether it reads companions instead of the file. */
  readsCompanions: boolean;
  /** Whether an empty file can hold anything for it. */
  takesEmpty: boolean;
  isForeign: boolean;
}

/** The miners of a config, loaded. */
export interface MinerSet extends MinerContext {
  miners: LoadedMiner[];
  /** The miners, and the `index` source unless it is switched off. */
  sources: MinerInfo[];
  /** Changes with any miner, priority or limit. */
  digest: number;
  limitsDigest: number;
}

/** Raise this when the pipeline itself gives other records, and all files are mined again. */
const PIPELINE_VERSION = 1;

/** A listing cannot go on without the answer, so its folder is reported with the miner's name. */
function blameDescribes(spec: MinerSpec, miner: Miner): void {
  const describes = miner.describes?.bind(miner);
  if (!describes) return;
  miner.describes = (name) => {
    try {
      return describes(name);
    } catch (error) {
      throw pluginFault('miner', spec, `describes(${JSON.stringify(name)}): ${messageOf(error)}`);
    }
  };
}

async function load(spec: MinerSpec, context: MinerContext): Promise<LoadedMiner> {
  const builtIn = (): Promise<unknown> => import(`../../miners/${spec.name}/index.js`);
  const miner = await loadPlugin<Miner>('miner', spec, context, builtIn);
  if (spec.module) blameDescribes(spec, miner);
  const priority = spec.priority ?? miner.priority ?? Priority.embedded;
  if (!Number.isFinite(priority)) throw pluginFault('miner', spec, 'its priority must be a number');
  return {
    name: spec.name,
    priority,
    inheritedPriority: miner.inheritedPriority ?? Priority.inherited,
    miner,
    stamp: digestOf([PIPELINE_VERSION, miner.version, spec.options, context.fields]),
    readsCompanions: miner.describes !== undefined,
    takesEmpty: spec.module !== undefined || builtInMiner(spec)?.takesEmpty === true,
    isForeign: spec.module !== undefined,
  };
}

export async function loadMinerSet({ miners: specs, fields, limits }: Setup): Promise<MinerSet> {
  const context = { fields, limits };
  const miners = await Promise.all(runnableMiners(specs).map((spec) => load(spec, context)));
  const kept = specs
    .filter((spec) => builtInMiner(spec)?.isKept)
    .map(({ name, priority = Priority.index }) => ({ name, priority, inheritedPriority: 0 }));
  const sources = [...kept, ...miners].map(({ name, priority, inheritedPriority }) => ({
    name,
    priority,
    inheritedPriority,
  }));
  const digest = digestOf([sources, miners.map(({ stamp }) => stamp), limits]);
  return { ...context, miners, sources, digest, limitsDigest: digestOf(limits) };
}
