import type { TextFormat } from '../../src/model/text-format.js';
import { looksLikeText } from '../../src/text/looks-like-text.js';

/** XML need not start with its declaration. */
const EXTENSIONS =
  /^(?:ttml|dfxp|itt|usf|rss|atom|opml|gpx|kml|fb2|tei|dita|docbook|xlf|xliff|tmx|enex|mm|nfo|plist|resx|xaml|xsd|xslt?)$/;

export default {
  order: 50,
  version: 1,
  matches: ({ mime, extension }) =>
    mime === 'application/xml' ||
    (/^(?:text\/plain|application\/octet-stream)$/.test(mime) && EXTENSIONS.test(extension)),
  confirms: (head) => /^[^\w<]*</.test(head.toString('latin1', 0, 1024)) && looksLikeText(head),
} satisfies TextFormat;
