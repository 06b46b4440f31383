/** libpq's password file. `pg` reads it too, but prints a deprecation warning into the log when it does. */
import { readFileSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';

const FIELD = /((?:\\.|[^:\\])*)(?::|$)/g;

/** The password of the first line `HOST:PORT:DATABASE:USER:PASSWORD` that fits. */
export function passwordFor(
  host: string,
  port: string,
  database: string,
  user: string,
  file = join(homedir(), '.pgpass'),
): string {
  const stats = statSync(file, { throwIfNoEntry: false });
  if (stats && stats.mode & 0o077) throw new Error(`others may read ${file}; chmod it to 600`);
  const wanted = [host.startsWith('/') ? [host, 'localhost'] : [host], [port], [database], [user]];
  for (const line of stats ? readFileSync(file, 'utf8').split(/\r?\n/) : []) {
    const fields = Array.from(line.matchAll(FIELD), ([, text = '']) =>
      text.replace(/\\(.)/g, '$1'),
    );
    const fits = wanted.every((names, at) => ['*', ...names].includes(fields[at] ?? ''));
    if (fits && fields[4]) return fields[4];
  }
  throw new Error(`it wants a password; set PGPASSWORD, or add a line to ${file}`);
}
