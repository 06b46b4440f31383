/** The words that a reader of a web page or an SVG drawing sees. */
import type { Handler, Parser } from 'htmlparser2';
import type { TextSink } from '../../src/model/document-text.js';
import { MarkupParser } from './markup-parser.js';

const setOf = (names: string): ReadonlySet<string> => new Set(names.split(' '));

/** These may stand inside a word. Any other element ends a line. */
const INLINE = setOf(
  'a abbr acronym b bdi bdo big blink cite code data del dfn em font i ins kbd mark nobr q rb rp ' +
    'rt ruby s samp small span strike strong sub sup tspan tt u var wbr mi mn mo mrow',
);
const SPACED = setOf('img input label button area time');
const UNSEEN = setOf('script style template iframe noembed noframes metadata xml rp annotation');
const PREFORMATTED = setOf('pre textarea xmp listing plaintext');
const LABELLED_INPUT = /^(?:text|submit|button|reset)$/i;
const SPACES = /[\t\n\f\r ]{2,}|[\t\n\f\r]/g;

/** Style sheets often make boxes of these, so that their words stand apart with no space between. */
const BOXES = setOf('a span small cite');
/** Three characters on each side of a place where one word is unlikely to go on. */
const WORD_CHANGE = /^(?:..[\p{Ll}\d]\p{Lu}..|..\d\p{L}{3}|\p{L}{3}\d..)$/u;

type Gap = '' | ' ' | '\n';

/** Word marks places and dates inside sentences with elements such as `st1:place`. */
const isInline = (name: string): boolean => INLINE.has(name) || /^st\d:/.test(name);

class PageText implements Partial<Handler> {
  readonly #sink: Pick<TextSink, 'write'>;
  #gap: Gap = '';
  #last = '';
  #unseen = 0;
  #preformatted = 0;
  /** The tag just before, if no text has come since. */
  #tag = '';
  /** Whether one of `BOXES` has started or ended since the last text. */
  #isAtBox = false;
  #isReading = false;
  /** Ruby readings stand between the characters of a word, so they wait for the line's end. */
  #readings = '';

  constructor(sink: Pick<TextSink, 'write'>) {
    this.#sink = sink;
  }

  #space(): void {
    this.#gap ||= ' ';
  }

  #endLine(): void {
    if (this.#readings) this.#sink.write(`\n${this.#readings}`);
    this.#readings = '';
    this.#gap = '\n';
  }

  #write(text: string): void {
    this.#sink.write(this.#last ? this.#gap + text : text);
    this.#gap = this.#tag = '';
    this.#isAtBox = false;
    this.#last = text;
  }

  #startsWord(text: string): boolean {
    if (!this.#isAtBox || this.#gap) return false;
    return WORD_CHANGE.test(this.#last.slice(-3).padStart(3) + text.slice(0, 3).padEnd(3));
  }

  onopentag(name: string, attributes: Record<string, string>): void {
    if (UNSEEN.has(name)) return void this.#unseen++;
    if (this.#unseen > 0) return;
    if (PREFORMATTED.has(name)) this.#preformatted++;
    if (name === 'rt') this.#isReading = true;
    this.#isAtBox ||= BOXES.has(name);
    if (SPACED.has(name)) {
      const isLabelled = name === 'input' && LABELLED_INPUT.test(attributes.type ?? 'text');
      this.ontext(` ${attributes.alt ?? (isLabelled ? attributes.value : undefined) ?? ''} `);
    } else if (!isInline(name)) this.#endLine();
    // The links of a menu touch each other, and a drawing places each of its lines.
    else if (name === 'a' && this.#tag === '/a') this.#space();
    else if (name === 'tspan' && ('y' in attributes || 'dy' in attributes)) this.#space();
    if (this.#tag !== 'sup' && this.#tag !== '/a') this.#tag = name;
  }

  onclosetag(name: string): void {
    if (UNSEEN.has(name)) return void (this.#unseen &&= this.#unseen - 1);
    if (this.#unseen > 0) return;
    if (PREFORMATTED.has(name)) this.#preformatted &&= this.#preformatted - 1;
    if (name === 'rt') this.#isReading = false;
    this.#isAtBox ||= BOXES.has(name);
    if (SPACED.has(name)) this.#space();
    else if (!isInline(name)) this.#endLine();
    if (name === 'a') this.#tag = '/a';
  }

  ontext(written: string): void {
    if (this.#unseen > 0 || !written) return;
    if (this.#isReading) return void (this.#readings += written);
    if (this.#preformatted > 0) return this.#write(written);
    const text = written.replace(SPACES, ' ');
    // A footnote's number is no part of the word before it, as an exponent is of `m2`.
    const isNote = this.#tag === 'sup' && /^\d/.test(text) && /\p{L}{3}$/u.test(this.#last);
    const [from, to] = [Number(text.startsWith(' ')), text.length - Number(text.endsWith(' '))];
    if (from > 0 || isNote || this.#startsWord(text)) this.#space();
    if (from < to) this.#write(text.slice(from, to));
    if (to < text.length) this.#space();
  }

  onend(): void {
    this.#endLine();
    if (this.#last) this.#sink.write('\n');
  }
}

/** Takes a page in pieces. */
export function htmlTextWriter(sink: Pick<TextSink, 'write'>): Pick<Parser, 'write' | 'end'> {
  // XHTML has `<script/>` and CDATA.
  return new MarkupParser(new PageText(sink), { recognizeSelfClosing: true, recognizeCDATA: true });
}

export function writeHtmlText(html: string, sink: Pick<TextSink, 'write'>): void {
  htmlTextWriter(sink).end(html);
}

const META_CHARSET = /<!--[^]*?(?:-->|$)|<meta\s[^<>]*?charset\s*=[\s"']*([\w:.-]+)/gi;
const XML_ENCODING = /^[^<]*<\?xml[^>]*encoding\s*=[\s"']*([\w:.-]+)/i;

/** The charset that the start of a page or an XML file names. */
export function declaredCharset(head: Buffer): string | undefined {
  const start = head.toString('latin1');
  for (const [, charset] of start.matchAll(META_CHARSET)) if (charset) return charset;
  return XML_ENCODING.exec(start.slice(0, 200))?.[1];
}
