import { defineMiner, Priority } from '../../src/model/miner.js';
import builtIn from './built-in.js';
import { findPerl } from './installation.js';
import type { ExifTool } from './process.js';

export { KEY_TABLES } from './tags.js';

const VERSION = 1;

export default defineMiner((_options, context) => {
  const perl = findPerl();
  let exifTool: ExifTool | undefined;
  return {
    name: 'exiftool',
    // So that files are read once Perl has been installed.
    version: perl ? VERSION : `${VERSION} without perl`,
    priority: Priority.hash + 2,
    accepts: (file) => perl !== undefined && Object.hasOwn(builtIn.types, file.mime),
    async mine(file) {
      const [{ ExifTool }, { resultOf }, { findExifTool }] = await Promise.all([
        import('./process.js'),
        import('./result.js'),
        import('../lib/exiftool/folder.js'),
      ]);
      const library = findExifTool();
      if (!perl || !library) return undefined;
      exifTool ??= new ExifTool({ perl, library }, context.limits);
      const words = await exifTool.read(file.path);
      return words && resultOf(words, context);
    },
    preview: async (file, size) =>
      (await import('./preview.js')).previewRareFormat(file, size, context.limits),
  };
});
