import { isAbsolute } from 'node:path';
import { pathToFileURL } from 'node:url';
import { messageOf, MetamineError } from '../model/errors.js';
import type { Miner, MinerContext, PluginOptions } from '../model/miner.js';
import type { Scribe } from '../model/scribe.js';
import type { PluginSpec } from './config.js';

type Factory<Context> = (options: PluginOptions, context: Context) => unknown;

export function pluginFault(
  kind: string,
  { name, module }: PluginSpec,
  problem: string,
): MetamineError {
  const title = [kind, name === 'module' ? '' : name, module ? `(${module})` : '']
    .filter(Boolean)
    .join(' ');
  return new MetamineError('CONFIG', `${title}: ${problem}`);
}

/** Imports a plugin's module; for a built-in through `builtIn`, whose import the bundler can follow. */
export async function importPlugin<Context>(
  kind: 'miner' | 'scribe' | 'store',
  spec: PluginSpec,
  builtIn?: () => Promise<unknown>,
): Promise<Factory<Context>> {
  const { module } = spec;
  let factory: unknown;
  try {
    const loading =
      module === undefined
        ? builtIn?.()
        : import(isAbsolute(module) ? pathToFileURL(module).href : module);
    factory = ((await loading) as { default?: unknown }).default;
  } catch (error) {
    throw pluginFault(kind, spec, `cannot be loaded: ${messageOf(error)}`);
  }
  if (typeof factory !== 'function')
    throw pluginFault(kind, spec, `its default export must be a function that returns the ${kind}`);
  return factory as Factory<Context>;
}

/** Throws unless what a factory returned has all these methods. */
export function requireMethods(
  kind: string,
  spec: PluginSpec,
  plugin: unknown,
  methods: string[],
): void {
  const missing = methods.filter(
    (method) => typeof (plugin as Record<string, unknown> | undefined)?.[method] !== 'function',
  );
  if (missing.length > 0)
    throw pluginFault(kind, spec, `lacks ${missing.map((name) => `${name}()`).join(', ')}`);
}

/** Makes a miner or a scribe. Unlike a store, which may find its server down, it can only fail by config. */
export async function loadPlugin<Plugin extends Miner | Scribe>(
  kind: 'miner' | 'scribe',
  spec: PluginSpec,
  context: MinerContext,
  builtIn?: () => Promise<unknown>,
): Promise<Plugin> {
  const factory = await importPlugin<MinerContext>(kind, spec, builtIn);
  let plugin: unknown;
  try {
    plugin = await factory(spec.options, context);
  } catch (error) {
    throw pluginFault(kind, spec, messageOf(error));
  }
  requireMethods(kind, spec, plugin, ['accepts', kind === 'miner' ? 'mine' : 'write']);
  return plugin as Plugin;
}
