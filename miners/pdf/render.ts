import type { MinedFile, Preview } from '../../src/model/miner.js';
import { refuse } from '../lib/binary/bytes.js';
import { PdfiumFile } from './pdfium-file.js';

const WITH_ANNOTATIONS = 0x01;
const AS_RGBA = 0x10;
const BGRA_BITMAP = 4;
const WHITE = 0xffffffff;
const POINTS_PER_INCH = 72;

export interface PageScale {
  /** The longer side, in pixels. */
  size: number;
  /** With this, a page is drawn at this resolution, unless it would then be larger than `size`. */
  dpi?: number;
}

/** Draws a page, counted from 1, on white, with its annotations and form values. */
export function renderPage(
  pdf: PdfiumFile,
  number: number,
  { size, dpi = Infinity }: PageScale,
): Promise<Required<Pick<Preview, 'image' | 'pixels'>>> {
  return pdf.use((document) => {
    const { pdfium, form } = document;
    const { api } = pdfium;
    return document.withPage(number, (page) => {
      const sides = [api.FPDF_GetPageWidthF(page), api.FPDF_GetPageHeightF(page)];
      const scale = Math.min(size / Math.max(...sides), dpi / POINTS_PER_INCH);
      const [width = 1, height = 1] = sides.map((side) => Math.round(side * scale) || 1);
      const image = pdfium.bytes(width * height * 4, (pointer) => {
        const bitmap = api.FPDFBitmap_CreateEx(width, height, BGRA_BITMAP, pointer, width * 4);
        const area = [bitmap, page, 0, 0, width, height, 0, WITH_ANNOTATIONS | AS_RGBA] as const;
        api.FPDFBitmap_FillRect(bitmap, 0, 0, width, height, WHITE);
        if (form) api.FORM_OnAfterLoadPage(page, form);
        api.FPDF_RenderPageBitmap(...area);
        if (form) {
          api.FPDF_FFLDraw(form, ...area);
          api.FORM_OnBeforeClosePage(page, form);
        }
        api.FPDFBitmap_Destroy(bitmap);
      });
      return { image, pixels: { width, height } };
    });
  });
}

export async function previewPdf(file: MinedFile, size: number, page = 1): Promise<Preview> {
  const pdf = new PdfiumFile(file);
  try {
    if (page > (await pdf.pageCount())) refuse(`the PDF has no page ${page}`);
    return await renderPage(pdf, page, { size });
  } finally {
    pdf.close();
  }
}
