/** What `status` and `explain` say of text. */

export interface TextStatus {
  /** The files whose text can be searched. */
  files: number;
  /** The files whose text has yet to be read. Before any is, an estimate in an index of over 100,000. */
  pending: number;
  /** The files whose text is missing, or is there only in part. `explain` says why. */
  failed: number;
  /** With `text.ocr`: the files that wait for OCR, and why tesseract cannot be used, if so. */
  ocr?: { pending: number; error?: string };
  /** The size of the text cache. */
  bytes: number;
  /** Why the cache cannot be read, or why the daemon cannot write it. */
  error?: string;
}

export interface TextExplanation {
  /** How much of the file's text a search finds. While it is `pending`, that is an earlier text or none. */
  state: 'whole' | 'partial' | 'none' | 'pending';
  /** Why that is not all of it. */
  reasons: string[];
}
