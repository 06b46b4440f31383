import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { expandPath } from '../config/config.js';
import type { Location } from '../config/config.js';
import { configFileOf, defaultConfigFile } from '../config/load.js';
import { packageFile } from '../config/package.js';
import { MetamineError } from '../model/errors.js';
import { replaceFile } from '../model/io/replace-file.js';

/** Writes a commented config file with these roots, and gives its path. It never overwrites one. */
export async function init(
  roots: readonly string[] = [],
  location: Location = {},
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
  mkdirSync(dirname(file), { recursive: true });
  // It may come to hold a database's password.
  const mode = 0o600;
  await replaceFile(
    file,
    ({ handle }) => {
      if (existsSync(file))
        throw new MetamineError(
          'EXISTS',
          `${file} exists already; edit it, or name another with --config`,
        );
      return handle.writeFile(text);
    },
    mode,
  );
  return file;
}
