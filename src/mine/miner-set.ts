import type { MinerSpec } from '../config/config.js';
import { loadPlugin, pluginFault } from '../config/plugin.js';
import { builtInMiner, isDerivedSource, runnableMiners } from '../config/registry/built-ins.js';
import type { BuiltInMiner } from '../model/built-in.js';
import type { DerivedMiner } from '../model/derived-miner.js';
import { digestOf } from '../model/digest.js';
import { messageOf } from '../model/errors.js';
import { withDeclared } from '../model/fields.js';
import { Priority } from '../model/miner.js';
import type { Miner, MinerContext } from '../model/miner.js';
import type { FieldMap } from '../model/values.js';
import { FieldUse } from './field-use.js';
import type { MinerInfo, Setup } from './job.js';
import { redeclaredIn } from './later-fields.js';
import { detectionStamp } from './mime/stored-type.js';
import { keysFor } from './named-keys.js';
import { stampsOf } from './stamps.js';
import type { KeyTables, MinerStamps } from './stamps.js';

export interface LoadedMiner extends MinerInfo {
  miner: Miner;
  stamps: MinerStamps;
  fieldUse: FieldUse;
  ignoresFields: BuiltInMiner['ignoresFields'];
  /** Whether it reads companions instead of the file. */
  readsCompanions: boolean;
  /** Whether an empty file can hold anything for it. */
  takesEmpty: boolean;
  isForeign: boolean;
  /** The declared names that its tables of a format also give. */
  redeclared: string[];
  /** Its raw keys that the config names for fields. */
  from: FieldMap;
}

/** The miners of a config, loaded. */
export interface MinerSet extends MinerContext {
  miners: LoadedMiner[];
  /** Those of `miners` that run after the others, on what they found. */
  derived: (LoadedMiner & { miner: DerivedMiner })[];
  /** The miners, and the `index` source unless it is switched off. */
  sources: MinerInfo[];
  /** Changes with any miner, priority, field or limit. */
  digest: number;
  limitsDigest: number;
}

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

async function load(spec: MinerSpec, setup: Setup): Promise<LoadedMiner> {
  const entry = builtInMiner(spec);
  const builtIn = (): Promise<{ KEY_TABLES?: KeyTables }> =>
    import(`../../miners/${spec.name}/index.js`) as Promise<object>;
  const fieldUse = new FieldUse(setup);
  const miner = await loadPlugin<Miner>('miner', spec, fieldUse.context, builtIn);
  if (entry) fieldUse.trustEachFile();
  else blameDescribes(spec, miner);
  const tables = entry && (await builtIn()).KEY_TABLES;
  const priority = spec.priority ?? miner.priority ?? Priority.embedded;
  if (!Number.isFinite(priority)) throw pluginFault('miner', spec, 'its priority must be a number');
  const redeclared =
    entry?.ignoresFields === 'always' ? redeclaredIn(tables ?? {}, setup.fields) : [];
  const version = redeclared.length > 0 ? [miner.version, redeclared] : miner.version;
  return {
    name: spec.name,
    priority,
    inheritedPriority: miner.inheritedPriority ?? Priority.inherited,
    miner,
    stamps: stampsOf(spec, version, tables ?? {}, setup),
    fieldUse,
    ignoresFields: entry?.ignoresFields,
    readsCompanions: miner.describes !== undefined,
    takesEmpty: !entry || entry.takesEmpty === true,
    isForeign: !entry,
    redeclared: redeclared.map(([field]) => field),
    from: keysFor(spec.name, setup.from),
  };
}

export async function loadMinerSet(given: Setup): Promise<MinerSet> {
  const setup = { ...given, fields: withDeclared(given.declared ?? {}, given.fields) };
  const { miners: specs, fields, limits } = setup;
  const miners = await Promise.all(runnableMiners(specs).map((spec) => load(spec, setup)));
  const kept = specs
    .filter((spec) => builtInMiner(spec)?.isKept)
    .map(({ name, priority = Priority.index }) => ({ name, priority, inheritedPriority: 0 }));
  const sources = [...kept, ...miners].map(({ name, priority, inheritedPriority }) => ({
    name,
    priority,
    inheritedPriority,
  }));
  const digest = digestOf([
    sources,
    miners.map(({ stamps }) => stamps.theseFields),
    limits,
    detectionStamp(),
  ]);
  const derived = miners.filter(({ name, isForeign }) => !isForeign && isDerivedSource(name));
  return {
    fields,
    limits,
    miners,
    derived: derived as MinerSet['derived'],
    sources,
    digest,
    limitsDigest: digestOf(limits),
  };
}
