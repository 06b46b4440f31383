import { fileURLToPath } from 'node:url';
import type { Config, Location, MinerSpec } from '../config/config.js';
import { importPlugin, pluginFault, requireMethods } from '../config/plugin.js';
import { messageOf, MetamineError } from '../model/errors.js';
import type { Fields } from '../model/fields.js';
import { ScribePriority } from '../model/scribe.js';
import type { Scribe, ScribeContext } from '../model/scribe.js';

export interface LoadedScribe {
  name: string;
  priority: number;
  miner: string;
  scribe: Scribe;
}

/** The modules of the built-in scribes, below `miners/`. */
const MODULES: Readonly<Record<string, readonly string[]>> = {
  embedded: ['exif/scribe', 'pdf/scribe', 'media/scribe', 'markdown/scribe', 'sidecar/scribe-raw'],
  xattr: ['xattr/scribe'],
  sidecar: ['sidecar/scribe'],
  attribute: ['attribute/scribe'],
};

function indexScribe(location: Location): Scribe {
  return {
    name: 'index',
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

async function load(spec: MinerSpec, context: ScribeContext): Promise<Scribe> {
  const factory = await importPlugin<ScribeContext>('scribe', spec);
  let scribe: Scribe;
  try {
    scribe = (await factory(spec.options, context)) as Scribe;
  } catch (error) {
    throw pluginFault('scribe', spec, messageOf(error));
  }
  requireMethods('scribe', spec, scribe, ['accepts', 'write']);
  if (!Number.isFinite(spec.priority ?? scribe.priority))
    throw pluginFault('scribe', spec, 'its priority must be a number');
  if (![scribe.fields ?? [], scribe.readOnlyFields ?? []].every(Array.isArray))
    throw pluginFault('scribe', spec, 'its fields and readOnlyFields must be lists of names');
  return scribe;
}

async function scribesOf(spec: MinerSpec, context: ScribeContext, at: Location): Promise<Scribe[]> {
  if (spec.module) return [await load(spec, context)];
  if (spec.name === 'index') return [indexScribe(at)];
  const modules = (MODULES[spec.name] ?? []).map((name) =>
    fileURLToPath(new URL(`../../miners/${name}.js`, import.meta.url)),
  );
  return Promise.all(modules.map((module) => load({ ...spec, module }, context)));
}

/** The scribes that are on, highest priority first. One is off where nothing would read its work. */
export async function loadScribes(config: Config, location: Location): Promise<LoadedScribe[]> {
  const miners = Object.fromEntries(config.miners.map(({ name, options }) => [name, options]));
  const context = { fields: config.fields, limits: config.limits, miners };
  const loaded: LoadedScribe[] = [];
  for (const spec of config.scribes) {
    for (const scribe of await scribesOf(spec, context, location)) {
      const { name, priority = scribe.priority } = spec;
      const miner = scribe.miner ?? name;
      if (spec.module || Object.hasOwn(miners, miner))
        loaded.push({ name, priority, miner, scribe });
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
