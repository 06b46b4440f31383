import { existsSync } from 'node:fs';
import { delimiter, isAbsolute, join } from 'node:path';

export interface Installation {
  perl: string;
  /** The folder of ExifTool's modules. */
  library: string;
}

export const findPerl = (): string | undefined =>
  process.env.PATH?.split(delimiter)
    .filter((folder) => isAbsolute(folder))
    .map((folder) => join(folder, 'perl'))
    .find((path) => existsSync(path));
