/** The text of any XML file. fast-xml-parser would need all of it in memory, and well-formed. */
import type { Handler } from 'htmlparser2';
import type { TextSink } from '../../src/model/document-text.js';
import type { StreamReader } from '../../src/model/text-format.js';
import { declaredCharset, writeHtmlText } from '../lib/html-text.js';
import { MarkupParser } from '../lib/markup-parser.js';
import { plainText } from '../lib/markup.js';
import { withoutBase64, writeDecoded } from '../lib/text-stream.js';

const UNSEEN = /^(?:\w+:)?(?:script|style|binary)$/;
const WORDY_NAME =
  /^(?:\w+:)?(?:alt|body|caption|comment|description|label|name|text|title|value)$/i;
const WORDY_VALUE = /^[^:;=]*\p{L}{2},? \p{L}{2}/u;
/** Feeds hold HTML as text. */
const HTML = /<\/[a-z][\w-]*>|<(?:br|p|img)\b[^<>]*>/i;
const LONGEST_TEXT = 2 ** 20;

/** A tag that touches text on its outer side, as in `un<i>like</i>ly`, is formatting. Others end a line. */
class XmlText implements Partial<Handler> {
  readonly #sink: TextSink;
  #text = '';
  #attributes = '';
  #last: 'open' | 'close' | 'text' = 'open';
  #isLineEnded = true;
  #unseen = 0;

  constructor(sink: TextSink) {
    this.#sink = sink;
  }

  #flush(): void {
    const text = withoutBase64(this.#text);
    this.#text = '';
    if (!text || (this.#isLineEnded && !text.trim())) return;
    if (HTML.test(text)) writeHtmlText(text, this.#sink);
    else this.#sink.write(plainText(text, false).replace(/\s{2,}/g, ' '));
    this.#isLineEnded = false;
  }

  #endLine(): void {
    this.#flush();
    this.#sink.write((this.#isLineEnded ? '' : '\n') + this.#attributes);
    this.#attributes = '';
    this.#isLineEnded = true;
  }

  onopentag(name: string, attributes: Record<string, string>): void {
    if (this.#last === 'close' || !this.#text.trim()) this.#endLine();
    else this.#flush();
    if (UNSEEN.test(name)) this.#unseen++;
    for (const [key, value] of Object.entries(attributes)) {
      if (WORDY_NAME.test(key) || (key !== 'class' && WORDY_VALUE.test(value)))
        this.#attributes += `${withoutBase64(value)}\n`;
    }
    this.#last = 'open';
  }

  onclosetag(name: string): void {
    if (this.#last === 'open') this.#endLine();
    else this.#flush();
    if (UNSEEN.test(name)) this.#unseen &&= this.#unseen - 1;
    this.#last = 'close';
  }

  ontext(text: string): void {
    if (this.#unseen > 0) return;
    this.#text += text;
    this.#last = 'text';
    if (this.#text.length > LONGEST_TEXT) this.#flush();
  }

  onend(): void {
    this.#endLine();
  }
}

export const readStream: StreamReader = (file, sink, { encoding }) => {
  const parser = new MarkupParser(new XmlText(sink), { xmlMode: true });
  return writeDecoded(
    file.chunks,
    { encoding, declared: declaredCharset(file.head) },
    sink,
    parser,
  );
};
