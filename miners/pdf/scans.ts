/** Finds the pages whose words are only pictured, and draws them for OCR. */
import type { Bitmap } from '../../src/model/document-text.js';
import type { PdfiumFile } from './pdfium-file.js';
import type { Pdfium } from './pdfium.js';
import { renderPage } from './render.js';
import type { PageScale } from './render.js';

const PageObject = { text: 1, image: 3, form: 5 } as const;

/** A scan may have this many characters of real text, such as a page number or the scanner's name. */
const LONGEST_STAMP = 100;

/** Whether a page has something on it and no text, or only a stamp on a picture of half its size. */
export function isScan(pdfium: Pdfium, page: number, printed: string): boolean {
  const { length } = printed.trim();
  if (length > LONGEST_STAMP) return false;
  const { api } = pdfium;
  const area = api.FPDF_GetPageWidthF(page) * api.FPDF_GetPageHeightF(page);
  let covered = 0;
  const cover = (object: number, share: number, depth: number): void => {
    const type = api.FPDFPageObj_GetType(object);
    if (type !== PageObject.image && type !== PageObject.form) return;
    const box = pdfium.bytes(16, (to) =>
      api.FPDFPageObj_GetBounds(object, to, to + 4, to + 8, to + 12),
    );
    const side = (at: number): number => box.readFloatLE(at + 8) - box.readFloatLE(at);
    // What a form holds has coordinates of its own, so it is taken to fill the form.
    const own = depth === 0 ? (side(0) * side(4)) / area : share;
    if (type === PageObject.image) return void (covered += own);
    for (let at = 0, count = api.FPDFFormObj_CountObjects(object); at < count; at++)
      cover(api.FPDFFormObj_GetObject(object, at), own / count, depth + 1);
  };
  for (let at = 0, count = api.FPDFPage_CountObjects(page); at < count; at++) {
    const object = api.FPDFPage_GetObject(page, at);
    if (length === 0 && api.FPDFPageObj_GetType(object) !== PageObject.text) return true;
    cover(object, 0, 0);
  }
  return covered >= 0.5;
}

export async function drawScan(
  pdf: PdfiumFile,
  number: number,
  scale: Required<PageScale>,
): Promise<Bitmap> {
  const bitmap = await renderPage(pdf, number, scale);
  // Some scanners make a point of each pixel, and the size of such a page says nothing.
  const isTrueToScale = Math.max(bitmap.pixels.width, bitmap.pixels.height) < scale.size;
  return isTrueToScale ? { ...bitmap, dpi: scale.dpi } : bitmap;
}
