/** The values of vCard and iCalendar files, whose lines are folded in the middle of words. */
import type { StreamReader } from '../../src/model/text-format.js';
import { decodeAs, isCodePage } from '../../src/text/code-pages.js';
import { decodeUtf8OrLegacy } from '../../src/text/decode.js';
import { wideEncodingOfText } from '../../src/text/looks-like-text.js';
import { writeHtmlText } from '../lib/html-text.js';
import { fromQuotedPrintable } from '../lib/quoted-printable.js';
import { inPieces, writeDecoded } from '../lib/text-stream.js';

const PROPERTY = /^(?:[\w-]+\.)?([\w-]+)((?:;(?:[^":]|"[^"]*")*)?):(.*)$/s;
const TECHNICAL =
  /^(?:BEGIN|END|VERSION|PRODID|UID|REV|PHOTO|LOGO|SOUND|KEY|CALSCALE|METHOD|SEQUENCE|CLASS|TRANSP|STATUS|PRIORITY|ACTION|TRIGGER|CREATED|LAST-MODIFIED|DT\w+|TZ\w*|RRULE|RDATE|EXDATE|RECURRENCE-ID|X-(?:MICROSOFT|MS|MOZ|APPLE|LIC)-.*)$/i;
const FOLD = /\r{0,3}\n[ \t]/g;

function valueOf(line: string): { text: string; isHtml?: boolean } {
  const [, name = '', parameters = '', written = line] = PROPERTY.exec(line) ?? [];
  if (TECHNICAL.test(name) || /ENCODING=B|BASE64/i.test(parameters)) return { text: '' };
  let value = written;
  if (/QUOTED-PRINTABLE/i.test(parameters)) {
    const bytes = fromQuotedPrintable(Buffer.from(written).toString('latin1'));
    const charset = /CHARSET=([\w-]+)/i.exec(parameters)?.[1];
    value = charset && isCodePage(charset) ? decodeAs(bytes, charset) : decodeUtf8OrLegacy(bytes);
  }
  const person = /;CN="?([^";]*)/i.exec(parameters)?.[1] ?? '';
  const text = value.replace(/\\(.)/g, (_all, char: string) => (/n/i.test(char) ? '\n' : char));
  return { text: `${person} ${text}`.trim(), isHtml: /text\/html/i.test(parameters) };
}

/** Lines are folded by bytes, also inside a character, so they are joined before they are decoded. */
async function* unfolded(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let rest = '';
  for await (const chunk of chunks) {
    const text = (rest + chunk.toString('latin1')).replace(FOLD, '');
    rest = /\r?\n?$/.exec(text.slice(-2))?.[0] ?? '';
    yield Buffer.from(text.slice(0, text.length - rest.length), 'latin1');
  }
}

/** The start of the last line that is known not to continue another. */
function lastPropertyStart(text: string): number {
  let at = text.length - 1;
  do at = at > 0 ? text.lastIndexOf('\n', at - 1) : -1;
  while (at > 0 && (text[at - 1] === '=' || /[ \t]/.test(text.charAt(at + 1))));
  return at + 1;
}

export const readStream: StreamReader = ({ chunks, head }, sink, context) => {
  const writer = inPieces(lastPropertyStart, (piece) => {
    const lines = piece
      .replace(FOLD, '')
      .replace(/QUOTED-PRINTABLE(?:.*=\n)+/gi, (property) => property.replaceAll('=\n', ''));
    for (const { text, isHtml } of lines.split('\n').map(valueOf)) {
      if (isHtml) writeHtmlText(text, sink);
      else if (text) sink.write(`${text}\n`);
    }
  });
  return writeDecoded(wideEncodingOfText(head) ? chunks : unfolded(chunks), context, sink, writer);
};
