import { messageOf, MetamineError } from '../../src/model/errors.js';
import type { MinedFile } from '../../src/model/miner.js';
import { refuse } from '../lib/binary/bytes.js';
import type { Bytes } from '../lib/binary/bytes.js';
import { loadPdfium, releasePdfium } from './pdfium.js';
import type { Pdfium } from './pdfium.js';

/** PDFium asks for 512 bytes at a time. */
const WINDOW = 65_536;

/** PDFium keeps every stream that it has met, so a document is opened anew after this many bytes. */
const BYTES_PER_OPENING = 48 * 2 ** 20;

/** By `FPDF_GetLastError`. */
const CAUSES: Readonly<Record<number, string>> = {
  4: 'the PDF is password-protected',
  5: 'the PDF is encrypted by a method that is not supported',
};

/** A document in one instance of PDFium, which reads it by range. */
export class OpenDocument {
  readonly pdfium: Pdfium;
  handle = 0;
  bytesRead = 0;
  /** What a read threw. It cannot pass through PDFium's frames. */
  readFault: Error | undefined;
  readonly #file: Bytes;
  readonly #callback: number;
  readonly #access: number;
  #form: { info: number; handle: number } | undefined;
  #window: { start: number; bytes: Buffer } = { start: 0, bytes: Buffer.alloc(0) };

  constructor(pdfium: Pdfium, file: Bytes) {
    this.pdfium = pdfium;
    this.#file = file;
    this.#callback = pdfium.runtime.addFunction((_, position, pointer, size) => {
      try {
        return Number(this.#copy(position >>> 0, pointer >>> 0, size >>> 0));
      } catch (error) {
        this.readFault ??= error as Error;
        return 0;
      }
    }, 'iiiii');
    // FPDF_FILEACCESS: the length, the function that reads, and its first argument.
    this.#access = pdfium.allocate(12);
    pdfium.runtime.HEAPU32.set([file.size, this.#callback, 0], this.#access / 4);
  }

  #copy(position: number, pointer: number, size: number): boolean {
    this.bytesRead += size;
    for (let done = 0; done < size;) {
      const at = position + done;
      const start = at - (at % WINDOW);
      if (this.#window.start !== start || this.#window.bytes.length === 0)
        this.#window = { start, bytes: this.#file.read(start, WINDOW) };
      const part = this.#window.bytes.subarray(at - start, at - start + size - done);
      if (part.length === 0) return false;
      this.pdfium.runtime.HEAPU8.set(part, pointer + done);
      done += part.length;
    }
    return true;
  }

  load(): void {
    const { api } = this.pdfium;
    this.handle = api.FPDF_LoadCustomDocument(this.#access, '');
    if (!this.handle) refuse(CAUSES[api.FPDF_GetLastError()] ?? 'the PDF is truncated or damaged');
    this.bytesRead = 0;
  }

  /** The handle of its form; 0 if it has none. This build of PDFium runs no scripts. */
  get form(): number {
    const { api } = this.pdfium;
    if (!this.#form && api.FPDF_GetFormType(this.handle) > 0) {
      const info = api.PDFiumExt_OpenFormFillInfo();
      this.#form = { info, handle: api.PDFiumExt_InitFormFillEnvironment(this.handle, info) };
    }
    return this.#form?.handle ?? 0;
  }

  /** Lends `work` a page, counted from 1. */
  withPage<Result>(number: number, work: (page: number) => Result): Result {
    const { api } = this.pdfium;
    const page = api.FPDF_LoadPage(this.handle, number - 1) || refuse('it is missing or damaged');
    const result = work(page);
    api.FPDF_ClosePage(page);
    return result;
  }

  close(): void {
    const { api, runtime, isBroken } = this.pdfium;
    if (isBroken) return;
    if (this.#form) {
      api.PDFiumExt_ExitFormFillEnvironment(this.#form.handle);
      api.PDFiumExt_CloseFormFillInfo(this.#form.info);
    }
    if (this.handle) api.FPDF_CloseDocument(this.handle);
    runtime.wasmExports.free(this.#access);
    runtime.removeFunction(this.#callback);
  }
}

/** A PDF that stays usable when PDFium crashes on a part of it, and takes bounded memory. */
export class PdfiumFile {
  readonly #file: Bytes;
  #open: OpenDocument | undefined;

  constructor(file: Pick<MinedFile, 'size' | 'read'>) {
    if (file.size >= 2 ** 32) throw new MetamineError('LIMIT', 'a PDF of 4 GB or more is not read');
    this.#file = file;
  }

  /** Runs `work`, which must keep no handle. Throws BAD_INPUT if the document or that part is unreadable. */
  async use<Result>(work: (document: OpenDocument) => Result): Promise<Result> {
    if (this.#open && (this.#open.pdfium.isBroken || this.#open.bytesRead > BYTES_PER_OPENING))
      this.close();
    const document = (this.#open ??= new OpenDocument(await loadPdfium(), this.#file));
    try {
      if (!document.handle) document.load();
      const result = work(document);
      if (document.readFault) throw document.readFault;
      return result;
    } catch (error) {
      if (!(error instanceof MetamineError)) document.pdfium.isBroken = true;
      if (document.readFault) throw document.readFault;
      if (error instanceof MetamineError) throw error;
      return refuse(`damaged or too large: the PDF reader gave up (${messageOf(error)})`);
    }
  }

  pageCount(): Promise<number> {
    return this.use(({ pdfium, handle }) => pdfium.api.FPDF_GetPageCount(handle));
  }

  close(): void {
    const document = this.#open;
    if (!document) return;
    this.#open = undefined;
    try {
      document.close();
    } catch {
      // All that was wanted has been read, and the next file gets a new instance.
      document.pdfium.isBroken = true;
    }
    releasePdfium(document.pdfium);
  }
}
