import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { replaceFile } from '../fs/replace-file.js';
import { expandPath } from '../fs/resolve-path.js';
import { MetamineError, reasonOf } from '../model/errors.js';
import type { IndexOptions } from './config.js';
import { configFileOf, defaultConfigFile } from './load.js';
import { packageFile } from './package.js';

/** A config may come to hold a database's password. */
const PRIVATE = 0o600;

/** Writes a commented config file with these roots, and gives its path. It never overwrites one. */
export async function init(
  roots: readonly string[] = [],
  location: IndexOptions = {},
): Promise<string> {
  const file = configFileOf(location) ?? defaultConfigFile();
  const paths = roots.map((root) => expandPath(root));
  const commented = readFileSync(packageFile('config/config.yaml'), 'utf8').replace(
    'roots: []',
    () => `roots: ${JSON.stringify(paths)}`,
  );
  const text = file.endsWith('.json')
    ? `${JSON.stringify({ roots: paths }, null, 2)}\n`
    : commented;
  try {
    if (!existsSync(dirname(file))) mkdirSync(dirname(file), { recursive: true });
    await replaceFile(
      file,
      ({ handle }) => {
        if (!existsSync(file)) return handle.writeFile(text);
        throw new MetamineError(
          'EXISTS',
          `${file} exists already; edit it, or name another with --config`,
        );
      },
      PRIVATE,
    );
  } catch (error) {
    if (error instanceof MetamineError) throw error;
    throw new MetamineError('IO', `cannot write ${file}: ${reasonOf(error)}`, { cause: error });
  }
  return file;
}
