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
/**
 * Bytes that become a string at a time, or four times as many for a long script. V8 gives a string
 * of 128 KB or more its own pages, which costs more than scanning it.
 */
const PIECE = 30_000;
/** A name this near to the end of a piece may go on in the next. */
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

class Scanner {
  readonly scan: Scan = { tags: [], reachedBody: false };
  readonly #page: Buffer;
  #hasTitle = false;
  #foreignDepth = 0;

  constructor(page: Buffer) {
    this.#page = page;
  }

  #take(tag: Tag, isEmpty: boolean): void {
    const { name } = tag;
    if (name === 'body') this.scan.reachedBody = true;
    else if (name.startsWith('/')) this.#foreignDepth = Math.max(0, this.#foreignDepth - 1);
    else if (FOREIGN.includes(name)) this.#foreignDepth += Number(!isEmpty);
    else if (this.#foreignDepth === 0 && carriesMetadata(tag)) {
      this.scan.tags.push(tag);
      this.#hasTitle ||= name === 'title' && tag.text.trim() !== '';
    }
  }

  /** Scans a piece of the page. Gives the offset of what it ends in, or undefined if all is found. */
  piece(start: number, length: number): number | undefined {
    const source = this.#page.toString('latin1', start, start + length);
    const isLast = start + length >= this.#page.length;
    const safe = isLast ? Infinity : length - OVERLAP;
    for (let at = 0; at < source.length;) {
      const opening = pass(SKIP, source, at);
      if (opening > safe) return start + at;
      const nameEnd = pass(OPENING, source, (at = opening) + 1);
      if (nameEnd === opening + 1) continue;
      const name = source.slice(opening + 1, nameEnd).toLowerCase();
      const isComment = name === '!--';
      const end = isComment ? nameEnd - 1 : pass(REST, source, nameEnd);
      const offset = start + opening;
      if (end > safe) return offset;
      const tag = { name, offset, attributes: source.slice(nameEnd, end), text: '' };
      if (end >= source.length) return void (this.scan.unclosed = tag);
      at = end + 1;
      const isEmpty = tag.attributes.endsWith('/');
      const closer = isEmpty ? undefined : CLOSERS.get(name);
      if (closer) {
        // The dashes of `<!-->` both open and close it.
        let close = search(closer, source, isComment ? at - 2 : at);
        if (!isLast && (close < 0 || close > safe)) return offset;
        if (close < 0) {
          this.scan.unclosed ??= tag;
          if (name !== 'title' || this.#hasTitle || this.#foreignDepth > 0) break;
          close = search(/<|$/g, source, at);
        }
        tag.text = source.slice(at, close);
        at = Math.max(at, close);
      }
      this.#take(tag, isEmpty);
    }
    return undefined;
  }
}

/** Finds the tags that carry metadata, where a browser would see them. */
export function scanTags(page: Buffer, piece = PIECE): Scan {
  const scanner = new Scanner(page);
  for (let start = 0, length = piece; ;) {
    const next = scanner.piece(start, length);
    if (next === undefined) return scanner.scan;
    length = next === start ? length * 4 : piece;
    start = next;
  }
}
