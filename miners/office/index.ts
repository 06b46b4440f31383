import { defineMiner, Priority } from '../../src/model/miner.js';
import builtIn from './built-in.js';

export { KEY_TABLES } from './tags.js';

/** A package states its own type, which may be one that has no extension here. */
const DECLARED_TYPES = /^application\/vnd\.(oasis\.opendocument|sun\.xml)\./;

let reader: Promise<typeof import('./document.js')> | undefined;

export default defineMiner((_options, { limits }) => ({
  name: 'office',
  version: 2,
  priority: Priority.embedded,
  accepts: (file) =>
    file.size > 0 && (Object.hasOwn(builtIn.types, file.mime) || DECLARED_TYPES.test(file.mime)),
  async mine(file) {
    return (await (reader ??= import('./document.js'))).readDocument(file, limits);
  },
  async text(file, sink) {
    await (await import('./text/document.js')).writeDocumentText(file, sink, limits);
  },
  preview: async (file) => (await import('./cover.js')).previewPackage(file, limits),
}));
