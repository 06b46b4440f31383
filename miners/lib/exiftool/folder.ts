import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

/** The folder of ExifTool's Perl modules. Undefined if their optional package is not installed. */
export function findExifTool(): string | undefined {
  try {
    const vendored = createRequire(import.meta.url).resolve('exiftool-vendored');
    return join(dirname(createRequire(vendored)('exiftool-vendored.pl') as string), 'lib');
  } catch {
    return undefined;
  }
}
