/** Writes the user units of systemd/, with the paths of this installation. */
import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { configHome, indexFolderOf } from '../config/config.js';
import type { IndexOptions } from '../config/config.js';
import { configFileOf } from '../config/load.js';
import { packageFile } from '../config/package.js';
import { pathToBytes } from '../fs/paths.js';
import { replaceFile } from '../fs/replace-file.js';

const USER_UNITS = ['metamine.service', 'metamine-scan.service', 'metamine-scan.timer'];

/** One word of an ExecStart line, where `%` starts a specifier and, in arguments, `$` a variable. */
function word(text: string, isProgram = false): string {
  const literal = text.replaceAll('%', '%%').replaceAll('$', () => (isProgram ? '$' : '$$'));
  if (/^[\w%/.@+-]+$/.test(literal)) return literal;
  const hex = (char: string): string => pathToBytes(char).toString('hex').replace(/../g, '\\x$&');
  return `"${literal.replace(/["\\]/g, '\\$&').replace(/[\p{Cc}\p{Cs}]/gu, hex)}"`;
}

/** Gives the files that were written. `folders` are absolute; with none, the units follow the config. */
export async function installUnits(
  folders: readonly string[],
  location: IndexOptions,
): Promise<string[]> {
  const config = configFileOf(location);
  // The service manager may not have this shell's XDG variables, so every path is spelled out.
  const args = [
    ...folders,
    '--index',
    indexFolderOf(location),
    ...(config ? ['--config', config] : []),
  ];
  const program = `${word(process.execPath, true)} ${word(packageFile('dist/src/cli/launch.cjs'))}`;
  const target = join(configHome(), 'systemd/user');
  mkdirSync(target, { recursive: true });
  for (const name of USER_UNITS) {
    const text = readFileSync(packageFile(`systemd/${name}`), 'utf8').replace(
      /^ExecStart=.* (\w+)$/m,
      (_, command: string) =>
        `ExecStart=${program} ${command} ${args.map((arg) => word(arg)).join(' ')}`,
    );
    await replaceFile(join(target, name), ({ handle }) => handle.writeFile(text));
  }
  return USER_UNITS.map((name) => join(target, name));
}
