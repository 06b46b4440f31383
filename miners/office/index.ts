import { defineMiner, Priority } from '../../src/model/miner.js';

export { KEY_TABLES } from './tags.js';

const TYPES = /^application\/(epub\+zip$|vnd\.(openxmlformats-officedocument|oasis\.opendocument))/;
/** Relatives of those formats that are detected as plain zip or XML. */
const EXTENSIONS = /^(vs[dst][xm]|o?xps|xlam|ppam|s[xt][wcid]|fod[tspg])$/;

let reader: Promise<typeof import('./document.js')> | undefined;

export default defineMiner((_options, { limits }) => ({
  name: 'office',
  version: 2,
  priority: Priority.embedded,
  accepts: ({ size, mime, extension }) =>
    size > 0 && (TYPES.test(mime) || (EXTENSIONS.test(extension) && /\/(zip|xml)$/.test(mime))),
  async mine(file) {
    return (await (reader ??= import('./document.js'))).readDocument(file, limits);
  },
}));
