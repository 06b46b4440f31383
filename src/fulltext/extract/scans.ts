/** Counts the scanned pages and the pictures of a file, and has them read if this is its turn for OCR. */
import { createHash } from 'node:crypto';
import type { Bitmap } from '../../model/document-text.js';
import { isSystemError, messageOf } from '../../model/errors.js';
import type { Limits } from '../../model/limits.js';
import type { MinedFile } from '../../model/miner.js';
import type { Recognized, ScanCounts, ScannedPage } from './job.js';
import type { Sink } from './sink.js';

export interface Recognizer {
  readsPictures: boolean;
  recognize(page: ScannedPage): Promise<Recognized>;
}

/** Tesseract is made for print at about this resolution. An A3 page fits in the size. */
const SCALE = { dpi: 300, size: 5000 };

/** Pixels. A smaller picture is an icon or a spacer. */
const SMALLEST_SIDE = 32;

/** As a grey PGM file, which costs nothing to encode. */
function pageOf({ image, pixels: { width, height }, dpi }: Bitmap): ScannedPage {
  const header = Buffer.from(`P5 ${width} ${height} 255\n`);
  const pgm = new Uint8Array(header.length + width * height);
  pgm.set(header);
  for (let from = 0, to = header.length; to < pgm.length; from += 4, to++) {
    const [red, green, blue] = [image[from] ?? 0, image[from + 1] ?? 0, image[from + 2] ?? 0];
    pgm[to] = (77 * red + 150 * green + 29 * blue) >> 8;
  }
  return { image: pgm, dpi, hash: createHash('sha256').update(pgm).digest('base64url') };
}

export class Scans {
  readonly counts: ScanCounts = { pages: 0, pictures: 0 };
  readonly #sink: Sink;
  readonly #recognizer: Recognizer | undefined;

  constructor(sink: Sink, recognizer: Recognizer | undefined) {
    this.#sink = sink;
    this.#recognizer = recognizer;
  }

  get readsPictures(): boolean {
    return this.#recognizer?.readsPictures ?? false;
  }

  async addPage(draw: (scale: typeof SCALE) => Promise<Bitmap>): Promise<void> {
    this.counts.pages++;
    await this.#read(() => draw(SCALE));
  }

  /** Unless pictures are read, the file need only have its head. */
  async addPicture(file: MinedFile, limits: Limits): Promise<void> {
    this.counts.pictures++;
    if (!this.readsPictures) return;
    const { openPicture } = await import('./picture.js');
    const { pages, draw } = await openPicture(file, limits);
    for (let page = 1; page <= pages; page++) {
      if (pages > 1) this.#sink.page(page);
      await this.#read(() => draw(page, SCALE.size));
    }
  }

  /** A page that fails costs only its own text. */
  async #read(draw: () => Promise<Bitmap>): Promise<void> {
    const [sink, recognizer] = [this.#sink, this.#recognizer];
    if (!recognizer) return;
    let outcome: Recognized;
    try {
      const bitmap = await draw();
      if (Math.min(bitmap.pixels.width, bitmap.pixels.height) < SMALLEST_SIDE) return;
      outcome = await sink.budget.untimed(recognizer.recognize(pageOf(bitmap)));
    } catch (error) {
      if (isSystemError(error)) throw error;
      outcome = { problem: messageOf(error) };
    }
    const page = sink.currentPage;
    if ('text' in outcome) sink.write(`${outcome.text.trim()}\n`);
    else sink.problem(page === undefined ? outcome.problem : `page ${page}: ${outcome.problem}`);
    await sink.drain();
  }
}
