/** A tag that can carry metadata. Its text is as the page has it, with entities undecoded. */
export interface Tag {
  name: string;
  offset: number;
  attributes: string;
  /** The content of a title, a script or a comment. */
  text: string;
}

export interface Scan {
  tags: Tag[];
  reachedBody: boolean;
  hasTitle: boolean;
  /** The tag that the text ends in. */
  unclosed?: Tag;
}

// `\s` would match the byte 0xa0, which is part of many UTF-8 characters.
const SPACE = String.raw`\t\n\f\r `;
const RAW_TEXT = 'title script style textarea xmp iframe noembed'.split(' ');
/** A title inside one of these is not the page's. */
const FOREIGN = ['svg', 'math', 'template'];
const NAMES = ['meta', 'link', 'html', 'body', ...RAW_TEXT, ...FOREIGN].join('|');
const OF_NOTE = String.raw`!--|(?:${NAMES}|/(?:${FOREIGN.join('|')}))(?![^${SPACE}/>])`;
/** A quote opens a value only after `=`. No part can fail once begun, so matching is linear. */
const ATTRIBUTES = String.raw`[^>=]*(?:=[${SPACE}]*(?:"[^"]*"?|'[^']*'?|[^${SPACE}>]*)[^>=]*){0,999}`;

/** Passes text and other tags without leaving the regular expression engine. */
const SKIP = new RegExp(`[^<]*(?:<(?!${OF_NOTE})(?:[a-z]${ATTRIBUTES})?[^<]*){0,100}`, 'iy');
const OPENING = new RegExp(OF_NOTE, 'iy');
const REST = new RegExp(ATTRIBUTES, 'y');
const ATTRIBUTE = new RegExp(
  `([^${SPACE}/=]+)[${SPACE}]*(?:=[${SPACE}]*(?:"([^"]*)"|'([^']*)'|([^${SPACE}]*)))?`,
  'g',
);
const CLOSERS = new Map<string, RegExp>([
  ...RAW_TEXT.map((name) => [name, new RegExp(`</${name}(?![^${SPACE}/>])`, 'gi')] as const),
  ['!--', /--!?>/g],
]);
const IN_BODY = /<meta|ld\+json/gi;
const IN_BODY_OR_TITLE = /<meta|ld\+json|<title/gi;
/** V8 gives a string of 128 KB or more its own pages, which costs more than scanning it. */
const PIECE = 120_000;
const OVERLAP = 16;

function search(pattern: RegExp, source: string, from: number): number {
  pattern.lastIndex = from;
  return pattern.exec(source)?.index ?? -1;
}

function pass(pattern: RegExp, source: string, from: number): number {
  pattern.lastIndex = from;
  return pattern.test(source) ? pattern.lastIndex : from;
}

/** A tag's attributes by their names in lower case. The first of a name counts. */
export function attributesOf({ attributes }: Tag): Map<string, string> {
  const found = new Map<string, string>();
  ATTRIBUTE.lastIndex = 0;
  for (let match; (match = ATTRIBUTE.exec(attributes));) {
    const name = (match[1] ?? '').toLowerCase();
    if (!found.has(name)) found.set(name, match[2] ?? match[3] ?? match[4] ?? '');
  }
  return found;
}

function carriesMetadata({ name, attributes, text }: Tag): boolean {
  if (name === 'link') return /canonical/i.test(attributes);
  if (name === 'script') return /ld\+json/i.test(attributes);
  if (name === '!--') return text.startsWith('[if') && text.includes('DocumentProperties>');
  return name === 'meta' || name === 'title' || name === 'html';
}

function scanText(source: string): Scan {
  const scan: Scan = { tags: [], reachedBody: false, hasTitle: false };
  let foreignDepth = 0;
  let candidate = -1;
  for (let at = 0; at < source.length;) {
    // Most bodies hold no metadata, and a plain search shows that sooner than reading their tags.
    if (scan.reachedBody && candidate < at) {
      candidate = search(scan.hasTitle ? IN_BODY : IN_BODY_OR_TITLE, source, at);
      if (candidate < 0) break;
    }
    const offset = (at = pass(SKIP, source, at));
    const nameEnd = pass(OPENING, source, offset + 1);
    if (nameEnd === offset + 1) continue;
    const name = source.slice(offset + 1, nameEnd).toLowerCase();
    const isComment = name === '!--';
    const end = isComment ? nameEnd - 1 : pass(REST, source, nameEnd);
    const tag = { name, offset, attributes: source.slice(nameEnd, end), text: '' };
    if (end >= source.length) return { ...scan, unclosed: tag };
    at = end + 1;
    const isEmpty = tag.attributes.endsWith('/');
    const closer = isEmpty ? undefined : CLOSERS.get(name);
    if (closer) {
      // The dashes of `<!-->` both open and close it.
      let close = search(closer, source, isComment ? at - 2 : at);
      if (close < 0) {
        scan.unclosed ??= tag;
        if (name !== 'title' || scan.hasTitle || foreignDepth > 0) break;
        close = search(/<|$/g, source, at);
      }
      tag.text = source.slice(at, close);
      at = Math.max(at, close);
    }
    if (name === 'body') scan.reachedBody = true;
    else if (name.startsWith('/')) foreignDepth = Math.max(0, foreignDepth - 1);
    else if (FOREIGN.includes(name)) foreignDepth += Number(!isEmpty);
    else if (foreignDepth === 0 && carriesMetadata(tag)) {
      scan.tags.push(tag);
      scan.hasTitle ||= name === 'title' && tag.text.trim() !== '';
    }
  }
  return scan;
}

/** Finds the tags that carry metadata, where a browser would see them. */
export function scanTags(page: Buffer): Scan {
  const scan = scanText(page.toString('latin1', 0, PIECE));
  if (page.length <= PIECE) return scan;
  const wanted = scan.hasTitle ? IN_BODY : IN_BODY_OR_TITLE;
  let isComplete = scan.reachedBody && scan.unclosed?.name !== 'title';
  let at = Math.min(scan.unclosed?.offset ?? PIECE, PIECE - OVERLAP);
  for (; isComplete && at < page.length; at += PIECE - OVERLAP) {
    isComplete = search(wanted, page.toString('latin1', at, at + PIECE), 0) < 0;
  }
  return isComplete ? scan : scanText(page.toString('latin1'));
}
