import type { TextSink } from '../../src/model/document-text.js';
import { codeOf, messageOf } from '../../src/model/errors.js';
import type { MinedFile } from '../../src/model/miner.js';
import { refuse } from '../lib/binary/bytes.js';
import { PdfiumFile } from './pdfium-file.js';
import type { OpenDocument } from './pdfium-file.js';
import type { Pdfium } from './pdfium.js';
import { hasRightToLeft, mendLigatures, mendWordOrder } from './right-to-left.js';
import { drawScan, isScan } from './scans.js';
import { mendWords } from './words.js';

const Annotation = { popup: 16, attachment: 17, widget: 20 } as const;
/** Combo boxes, lists and text fields. The value of a button is only the name of its state. */
const FIELDS_WITH_TEXT = [4, 5, 6];
const PASSWORD_FIELD = 1 << 13;
const DYNAMIC_XFA_FORM = 2;

/** Of pages in a row. A damaged file can claim a million pages that it does not have. */
const MOST_BAD_PAGES = 200;

interface Attachment {
  name: string;
  content: Buffer;
}

function attachmentOf(pdfium: Pdfium, handle: number): Attachment {
  const { api } = pdfium;
  return {
    name: pdfium.string((...to) => api.FPDFAttachment_GetName(handle, ...to)),
    content: pdfium.content((...to) => api.FPDFAttachment_GetFile(handle, ...to)),
  };
}

function printedText(pdfium: Pdfium, page: number): string {
  const { api } = pdfium;
  const text = api.FPDFText_LoadPage(page);
  const count = Math.max(0, api.FPDFText_CountChars(text));
  let units = 0;
  // A character may take two units of UTF-16, and a zero ends them.
  const bytes = pdfium.bytes(
    count * 4 + 2,
    (to) => (units = api.FPDFText_GetText(text, 0, count, to)),
  );
  let printed = bytes.toString('utf16le', 0, Math.max(0, units - 1) * 2);
  if (hasRightToLeft(printed)) {
    const placeOf = (index: number): string => {
      const character = api.FPDFText_GetCharIndexFromTextIndex(text, index);
      return pdfium
        .bytes(16, (to) => api.FPDFText_GetCharOrigin(text, character, to, to + 8))
        .toString('latin1');
    };
    printed = mendWordOrder(mendLigatures(printed, placeOf));
  }
  api.FPDFText_ClosePage(text);
  return mendWords(printed);
}

function annotationText({ pdfium, form }: OpenDocument, annotation: number, kind: number): string {
  const { api } = pdfium;
  if (kind === Annotation.popup) return '';
  if (kind !== Annotation.widget)
    return pdfium.string((...to) => api.FPDFAnnot_GetStringValue(annotation, 'Contents', ...to));
  const type = api.FPDFAnnot_GetFormFieldType(form, annotation);
  // A field that no form lists has no type.
  if (type < 0)
    return pdfium.string((...to) => api.FPDFAnnot_GetStringValue(annotation, 'V', ...to));
  if (!FIELDS_WITH_TEXT.includes(type)) return '';
  if (api.FPDFAnnot_GetFormFieldFlags(form, annotation) & PASSWORD_FIELD) return '';
  return pdfium.string((...to) => api.FPDFAnnot_GetFormFieldValue(form, annotation, ...to));
}

function readPage(
  document: OpenDocument,
  number: number,
): { texts: string[]; files: Attachment[]; isScan: boolean } {
  const { pdfium } = document;
  const { api } = pdfium;
  return document.withPage(number, (page) => {
    const printed = printedText(pdfium, page);
    const texts = [printed];
    const files: Attachment[] = [];
    for (let at = 0, count = api.FPDFPage_GetAnnotCount(page); at < count; at++) {
      const annotation = api.FPDFPage_GetAnnot(page, at);
      const kind = api.FPDFAnnot_GetSubtype(annotation);
      texts.push(annotationText(document, annotation, kind));
      const file = kind === Annotation.attachment && api.FPDFAnnot_GetFileAttachment(annotation);
      if (file) files.push(attachmentOf(pdfium, file));
      api.FPDFPage_CloseAnnot(annotation);
    }
    return { texts, files, isScan: isScan(pdfium, page, printed) };
  });
}

/** The titles of the bookmarks, by the page that each leads to. */
function readBookmarks({ pdfium, handle }: OpenDocument): Map<number, string[]> {
  const { api } = pdfium;
  const titles = new Map<number, string[]>();
  // A set visits what is added meanwhile, and only once, though the links may form a loop.
  const marks = new Set([api.FPDFBookmark_GetFirstChild(handle, 0)]);
  for (const mark of marks) {
    if (!mark) continue;
    const target = api.FPDFBookmark_GetDest(handle, mark);
    const page = Math.max(0, api.FPDFDest_GetDestPageIndex(handle, target)) + 1;
    if (!titles.has(page)) titles.set(page, []);
    titles.get(page)?.push(pdfium.string((...to) => api.FPDFBookmark_GetTitle(mark, ...to)));
    marks.add(api.FPDFBookmark_GetFirstChild(handle, mark));
    marks.add(api.FPDFBookmark_GetNextSibling(handle, mark));
  }
  return titles;
}

/** The pages of a dynamic XFA form only ask for another viewer. What was filled in is XML. */
function readFormData({ pdfium, handle }: OpenDocument): string {
  const { api } = pdfium;
  if (api.FPDF_GetFormType(handle) !== DYNAMIC_XFA_FORM) return '';
  const packets = Array.from({ length: api.FPDF_GetXFAPacketCount(handle) }, (_, at) =>
    pdfium.content((...to) => api.FPDF_GetXFAPacketContent(handle, at, ...to)),
  );
  const xml = Buffer.concat(packets).toString();
  const start = xml.search(/<xfa:data[\s>]/);
  return start < 0 ? '' : xml.slice(start, xml.indexOf('</xfa:data', start));
}

async function writeParts(pdf: PdfiumFile, sink: TextSink): Promise<void> {
  async function attempt<Result>(
    part: string,
    read: (document: OpenDocument) => Result,
  ): Promise<Result | undefined> {
    try {
      return await pdf.use(read);
    } catch (error) {
      if (codeOf(error) !== 'BAD_INPUT') throw error;
      return void sink.problem(`${part}: ${messageOf(error)}`);
    }
  }
  const write = (text: string): void => void (text && sink.write(`${text}\n`));

  const pages = await pdf.pageCount();
  const bookmarks = await attempt('bookmarks', readBookmarks);
  for (let number = 1, lastGood = 0; number <= pages; number++) {
    if (number - lastGood > MOST_BAD_PAGES) {
      sink.problem(`the pages from ${number} on were not tried`);
      break;
    }
    const page = await attempt(`page ${number}`, (document) => readPage(document, number));
    if (!page) continue;
    lastGood = number;
    sink.page(number);
    page.texts.forEach(write);
    if (page.isScan) await sink.scan((scale) => drawScan(pdf, number, scale));
    // Most bookmarks repeat a heading.
    bookmarks
      ?.get(number)
      ?.filter((title) => !page.texts[0]?.includes(title))
      .forEach(write);
    for (const { name, content } of page.files) await sink.member(name, content);
    await sink.drain();
  }
  const formData = await attempt('form', readFormData);
  if (formData) {
    const { decodeXML } = await import('entities/decode');
    write(decodeXML(formData.replace(/(<[^<>]*>\s*)+/g, '\n')));
  }
  const count = await attempt('attachments', ({ pdfium, handle }) =>
    pdfium.api.FPDFDoc_GetAttachmentCount(handle),
  );
  for (let at = 0; at < (count ?? 0); at++) {
    const file = await attempt(`attachment ${at + 1}`, ({ pdfium, handle }) =>
      attachmentOf(pdfium, pdfium.api.FPDFDoc_GetAttachment(handle, at) || refuse('it is damaged')),
    );
    if (file) await sink.member(file.name, file.content);
  }
}

export async function writePdfText(file: MinedFile, sink: TextSink): Promise<void> {
  const pdf = new PdfiumFile(file);
  try {
    await writeParts(pdf, sink);
  } finally {
    pdf.close();
  }
}
