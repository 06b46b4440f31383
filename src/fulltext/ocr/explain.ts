import type { OcrUse } from '../extract/job.js';
import { unreadScansOf } from '../keys.js';

/** Why the scans of the text with this key are not read, if it has any. */
export function explainScans(key: string, ocr: OcrUse | undefined, error?: string): string[] {
  const { pages, pictures } = unreadScansOf(key);
  const waits = error === undefined ? 'it waits for OCR' : `it waits for OCR: ${error}`;
  if (ocr && (pages > 0 || (pictures > 0 && ocr.readsPictures))) return [waits];
  if (pages === 0) return [];
  const scans = pages === 1 ? '1 page is a scan' : `${pages} pages are scans`;
  return [`${scans} with no text; set text.ocr in the config to have scans read`];
}
