import { documentScribe } from './scribe-factory.js';
import { EPUB_PROPERTIES } from './scribe-tags.js';

export default documentScribe('epub', /^application\/epub\+zip$/, EPUB_PROPERTIES);
