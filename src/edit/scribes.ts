import type { Config, IndexOptions, MinerSpec } from '../config/config.js';
import { loadPlugin, pluginFault } from '../config/plugin.js';
import { BUILT_IN_MINERS, BUILT_IN_SCRIBES } from '../config/registry/built-ins.js';
import { KEPT_SOURCE } from '../model/built-in.js';
import type { BuiltInScribe } from '../model/built-in.js';
import { MetamineError } from '../model/errors.js';
import type { Fields } from '../model/fields.js';
import { ScribePriority } from '../model/scribe.js';
import type { Scribe, ScribeContext } from '../model/scribe.js';

export interface LoadedScribe extends Pick<BuiltInScribe, 'holdsBlanks' | 'writesFolders'> {
  name: string;
  /** The name that an edit's result gives for its writes. */
  reportedAs: string;
  priority: number;
  miner: string;
  scribe: Scribe;
}

/** The scribes that are on, and the one that the caller asked for. */
export interface ScribeChoice {
  scribes: readonly LoadedScribe[];
  to?: string;
}

type Loader = () => Promise<unknown>;

function keptScribe(location: IndexOptions): Scribe {
  return {
    name: KEPT_SOURCE,
    priority: ScribePriority.onRequest,
    accepts: () => true,
    async write({ path }, changes) {
      const { editKeptValues } = await import('../catalog/kept-values.js');
      const edit = (fields: Fields): Fields =>
        Object.fromEntries(
          Object.entries({ ...fields, ...changes }).map(([name, value]) => [
            name,
            value ?? undefined,
          ]),
        );
      await editKeptValues(path, edit, location);
    },
  };
}

async function load(spec: MinerSpec, context: ScribeContext, builtIn?: Loader): Promise<Scribe> {
  const scribe = await loadPlugin<Scribe>('scribe', spec, context, builtIn);
  if (!Number.isFinite(spec.priority ?? scribe.priority))
    throw pluginFault('scribe', spec, 'its priority must be a number');
  if (![scribe.fields ?? [], scribe.readOnlyFields ?? []].every(Array.isArray))
    throw pluginFault('scribe', spec, 'its fields and readOnlyFields must be lists of names');
  return scribe;
}

async function scribesOf(
  spec: MinerSpec,
  context: ScribeContext,
  at: IndexOptions,
): Promise<[Scribe, BuiltInScribe?][]> {
  if (spec.module) return [[await load(spec, context)]];
  const entries = BUILT_IN_SCRIBES.filter(({ name }) => name === spec.name);
  return Promise.all(
    entries.map(async (entry): Promise<[Scribe, BuiltInScribe]> => {
      if (BUILT_IN_MINERS.get(entry.folder)?.isKept) return [keptScribe(at), entry];
      const variant = entry.variant ? `-${entry.variant}` : '';
      const builtIn: Loader = () => import(`../../miners/${entry.folder}/scribe${variant}.js`);
      return [await load(spec, context, builtIn), entry];
    }),
  );
}

/** The scribes that are on, highest priority first. One is off where nothing would read its work. */
export async function loadScribes(config: Config, location: IndexOptions): Promise<LoadedScribe[]> {
  const optionsOf = (specs: MinerSpec[]): ScribeContext['miners'] =>
    Object.fromEntries(specs.map(({ name, options }) => [name, options]));
  const [miners, scribes] = [optionsOf(config.miners), optionsOf(config.scribes)];
  const { fields, limits, encoding } = config;
  const context = { fields, limits, encoding, miners, scribes };
  const loaded: LoadedScribe[] = [];
  for (const spec of config.scribes) {
    for (const [scribe, entry] of await scribesOf(spec, context, location)) {
      const { name, priority = scribe.priority } = spec;
      const miner = scribe.miner ?? name;
      if (!spec.module && !Object.hasOwn(miners, miner)) continue;
      const reportedAs = BUILT_IN_MINERS.get(miner)?.writesReportedAs ?? name;
      const { holdsBlanks, writesFolders } = entry ?? {};
      loaded.push({ name, reportedAs, priority, miner, scribe, holdsBlanks, writesFolders });
    }
  }
  return loaded.sort((a, b) => b.priority - a.priority);
}

export function requireScribe(scribes: readonly LoadedScribe[], wanted: string): void {
  const names = new Set(scribes.map(({ name }) => name));
  if (names.has(wanted)) return;
  const known = `those that the config has on are ${[...names].join(', ') || 'none'}`;
  throw new MetamineError('USAGE', `there is no scribe ${wanted}; ${known}`);
}

export const isReadOnly = ({ scribe }: LoadedScribe, field: string): boolean =>
  scribe.readOnlyFields?.includes(field) ?? false;

export const canWrite = (loaded: LoadedScribe, field: string): boolean =>
  (loaded.scribe.fields?.includes(field) ?? true) && !isReadOnly(loaded, field);
