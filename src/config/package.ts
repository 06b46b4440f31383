import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

/** The path of a file that ships with metamine. */
export function packageFile(relative: string): string {
  return join(dirname(createRequire(import.meta.url).resolve('metamine/package.json')), relative);
}
