/** The text of OpenDocument and OpenOffice.org 1 files. */
import type { TextSink } from '../../../src/model/document-text.js';
import { refuse } from '../../lib/binary/bytes.js';
import type { TextFlow } from '../../lib/text-flow.js';
import { prefixed } from '../../lib/xml/stream.js';
import type { Attributes, XmlListener } from '../../lib/xml/stream.js';
import type { Package } from './package.js';

/** Besides paragraphs: readings of East Asian words, descriptions of pictures, footers of slides, and formulas. */
// prettier-ignore
const PARAGRAPHS = new Set([
  'p', 'h', 'ruby-text', 'desc', 'header-decl', 'footer-decl', 'date-time-decl', 'math',
]);
/** What stands inside a paragraph, and has paragraphs of its own. */
const ANCHORED = new Set([
  'note',
  'footnote',
  'endnote',
  'annotation',
  'frame',
  'custom-shape',
  'g',
]);
// prettier-ignore
const SKIPPED = new Set([
  'meta', 'settings', 'scripts', 'script', 'styles', 'automatic-styles', 'tracked-changes',
  'binary-data', 'note-citation', 'footnote-citation', 'endnote-citation', 'number',
  'page-number', 'page-count', 'sheet-name',
]);
/** In a page's style, these fields and frames hold only samples and prompts. */
const SAMPLES = new Set(['date', 'time', 'title', 'file-name', 'date-time']);
const SHOWN_CLASSES = new Set([undefined, 'header', 'footer']);
const HAS_SLIDES = /\.(presentation|graphics|impress|draw)/;
const CHARACTERS = new Map(
  Object.entries({ s: ' ', tab: '\t', 'tab-stop': '\t', 'line-break': '\n' }),
);

/** A repeated cell or row is written once. Without `pages`, slides are not counted. */
export function odfListener(flow: TextFlow, pages?: Pick<TextSink, 'page'>): XmlListener {
  /** For each open paragraph or anchored element, whether it is a paragraph. */
  const nesting: boolean[] = [];
  let isInStyle = false;
  let isInFormula = false;
  let hasSheets = false;
  let page = 0;

  function isSkipped(name: string, attributes: Attributes): boolean {
    // `text:meta` wraps words of a paragraph, and `office:meta` holds the properties.
    if (name === 'meta' && nesting.length > 0) return false;
    // In a formula, `annotation` repeats it as it was typed.
    if (SKIPPED.has(name) || (name === 'annotation' && isInFormula)) return true;
    if (!isInStyle) return false;
    if (name === 'frame') return !SHOWN_CLASSES.has(prefixed(attributes, 'class'));
    return SAMPLES.has(name) || prefixed(attributes, 'display') === 'false';
  }

  return {
    open(name, attributes) {
      if (isSkipped(name, attributes)) return 'skip';
      if (name === 'math') isInFormula = true;
      else if (isInFormula) flow.write(' ');
      const isParagraph = PARAGRAPHS.has(name);
      if (isParagraph || ANCHORED.has(name)) {
        if (nesting.at(-1)) flow.startNote();
        nesting.push(isParagraph);
      } else if (name === 'master-styles') isInStyle = true;
      else if (name === 'page' && nesting.length === 0) pages?.page(++page);
      else if (name === 'spreadsheet') hasSheets = true;
      else if (name === 'table' && hasSheets) flow.write(`${prefixed(attributes, 'name') ?? ''}\n`);
      else if (CHARACTERS.has(name)) flow.write(CHARACTERS.get(name) ?? '');
      return undefined;
    },
    close(name) {
      if (name === 'master-styles') isInStyle = false;
      else if (name === 'math') isInFormula = false;
      if (!PARAGRAPHS.has(name) && !ANCHORED.has(name)) return;
      const wasParagraph = nesting.pop();
      if (nesting.at(-1)) flow.endNote();
      else if (wasParagraph) flow.endParagraph();
    },
    text(text) {
      // Tabs and line ends in the source are only layout.
      if (nesting.at(-1)) flow.write(text.replace(/[ \t\r\n]+/g, ' '));
    },
  };
}

export async function writeOdfText(source: Package, mime: string): Promise<void> {
  const { sink, zip } = source;
  const encrypted = await source.elements('META-INF/manifest.xml', 'encryption-data');
  if (encrypted.length > 0) refuse('the document is password-protected');
  // Headers and masters are in the styles. After the slides, their text would count as the last one's.
  const parts = HAS_SLIDES.test(mime)
    ? ['styles.xml', 'content.xml']
    : ['content.xml', 'styles.xml'];
  for (const part of parts)
    if (zip.has(part)) await source.write(part, (flow) => odfListener(flow, sink));
  let count = 0;
  for (const name of zip.names) {
    // Charts and other embedded OpenDocument files are folders, and foreign ones are files.
    if (name.endsWith('/content.xml'))
      await sink.part(`Object${++count}`, () => source.write(name, odfListener));
    else if (/^object \d+$/.test(name)) await source.embed(name, `Object${++count}`);
  }
}
