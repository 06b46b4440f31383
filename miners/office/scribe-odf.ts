import { documentScribe } from './scribe-factory.js';
import { ODF_PROPERTIES } from './scribe-tags.js';

export default documentScribe(
  'odf',
  /^application\/vnd\.oasis\.opendocument\.(?!.*-flat-xml$)/,
  ODF_PROPERTIES,
);
