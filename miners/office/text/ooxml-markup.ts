/** The text in the parts of Word and PowerPoint, and in the drawings, charts and comments of all. */
import type { TextFlow } from '../../lib/text-flow.js';
import type { Attributes, XmlListener } from '../../lib/xml/stream.js';
import { unescapeControls } from '../ooxml.js';

/** Runs, the labels and values of charts, comments, and Visio's shapes. */
const HOLDS_TEXT = new Set(['t', 'v', 'text', 'Text']);
/** `rt` is the reading that stands above East Asian words. */
const PARAGRAPHS = new Set(['p', 'rt', 'v', 'text', 'Text']);
const SKIPPED = new Set(['del', 'moveFrom', 'pPr', 'rPr', 'rPh', 'tblPr', 'numCache']);
// prettier-ignore
const CHARACTERS = new Map(Object.entries({
  tab: '\t', ptab: '\t', br: '\n', cr: '\n', sym: ' ', noBreakHyphen: '-',
}));

/** Descriptions of pictures, WordArt, and the lines of XPS. */
// prettier-ignore
const TEXT_ATTRIBUTES = new Map(Object.entries({
  docPr: 'descr', cNvPr: 'descr', textpath: 'string', Glyphs: 'UnicodeString',
}));

/** A part holds some content in several forms, for older programs. The first with any text counts. */
function withoutAlternatives(flow: TextFlow, inner: XmlListener): XmlListener {
  const lengths: number[] = [];
  return {
    ...inner,
    open(name, attributes) {
      if (name === 'AlternateContent') lengths.push(flow.length);
      else if (name === 'Choice' || name === 'Fallback')
        return flow.length > (lengths.at(-1) ?? Infinity) ? 'skip' : undefined;
      return inner.open(name, attributes);
    },
    close(name) {
      if (name === 'AlternateContent') lengths.pop();
      inner.close?.(name);
    },
  };
}

/** On a slide's layout or master, the placeholders hold only prompts. */
export function markupListener(flow: TextFlow, isTemplate: boolean): XmlListener {
  let textDepth = 0;
  let paragraphDepth = 0;
  let isPrompt = false;
  const authors: string[] = [];
  let author: string | undefined;

  function isSkipped(name: string, attributes: Attributes): boolean {
    if (name === 'txBody') return isPrompt;
    if (name === 'fld') return attributes.type === 'slidenum';
    // Excel repeats each threaded comment as a plain one, inside a notice for its older versions.
    if (name === 'comment') return !!authors[Number(attributes.authorId)]?.startsWith('tc={');
    return SKIPPED.has(name);
  }

  function writeNote(text: string | undefined): void {
    if (!text || isTemplate) return;
    flow.startNote();
    flow.write(text);
    flow.endNote();
  }

  return withoutAlternatives(flow, {
    open(name, attributes) {
      if (isSkipped(name, attributes)) return 'skip';
      if (HOLDS_TEXT.has(name)) textDepth++;
      if (PARAGRAPHS.has(name) && paragraphDepth++ > 0) flow.startNote();
      if (name === 'sp' || name === 'ph') isPrompt = isTemplate && name === 'ph';
      else if (name === 'author') author = '';
      const [character, attribute] = [CHARACTERS.get(name), TEXT_ATTRIBUTES.get(name)];
      if (character) flow.write(character);
      else if (attribute) writeNote(attributes[attribute]);
      return undefined;
    },
    close(name) {
      if (HOLDS_TEXT.has(name)) textDepth--;
      if (PARAGRAPHS.has(name)) {
        if (--paragraphDepth > 0) flow.endNote();
        else flow.endParagraph();
      } else if (name === 'author') {
        authors.push(author ?? '');
        author = undefined;
      }
    },
    text(text) {
      if (textDepth > 0) flow.write(unescapeControls(text));
      else if (author === '') author = text;
    },
  });
}
