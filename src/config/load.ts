import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expandPath } from '../fs/resolve-path.js';
import { configHome } from './config.js';
import type { Config, IndexOptions } from './config.js';
import { defaultConfig } from './defaults.js';

export const defaultConfigFile = (): string => join(configHome(), 'metamine/config.yaml');

/** The config file in use: the one named, else the first that exists in the default folder. */
export function configFileOf({ config }: IndexOptions): string | undefined {
  if (config !== undefined) return typeof config === 'string' ? expandPath(config) : undefined;
  const candidates = ['yaml', 'yml', 'json'].map((kind) =>
    defaultConfigFile().replace(/yaml$/, kind),
  );
  return candidates.find((file) => existsSync(file));
}

/** Reads and checks the config. With none, the parser and the schema are never loaded. */
export async function loadConfig(location: IndexOptions): Promise<Config> {
  const file = configFileOf(location);
  if (file === undefined && location.config === undefined) return defaultConfig();
  const { resolveConfig } = await import('./resolve.js');
  if (file === undefined) return resolveConfig({ data: location.config });
  const { readConfigFile } = await import('./read.js');
  return resolveConfig(readConfigFile(file));
}
