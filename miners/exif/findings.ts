import { codeOf, MetamineError } from '../../src/model/errors.js';
import type { Limits } from '../../src/model/limits.js';
import type { Directory } from './directory.js';

export interface Size {
  width: number;
  height: number;
}

/** The three directories that hold EXIF tags, under exifr's names for them. */
export type ExifDirectories = Partial<Record<'ifd0' | 'exif' | 'gps', Directory>>;

/** What the walk of a container found. Of several blocks of one kind, the first ranks highest. */
export class Findings {
  readonly exif: ExifDirectories[] = [];
  readonly iptc: Buffer[] = [];
  readonly iptcDigest: Buffer[] = [];
  readonly xmp: Buffer[] = [];
  /** Comments and PNG text, by keyword. */
  readonly text = new Map<string, string>();
  readonly errors = new Set<string>();
  readonly limits: Limits;
  size: Size | undefined;
  /** Whether it is shown a quarter turn from how it is stored, where the container and not EXIF says so. */
  isTurned: boolean | undefined;
  /** From a segment that is older than EXIF. */
  clock: string | undefined;
  #spent = 0;

  constructor(limits: Limits) {
    this.limits = limits;
  }

  /** The bytes of metadata that may still be held. Many blocks cost no more than one large one. */
  get allowance(): number {
    return this.limits.block - this.#spent;
  }

  spend(length: number): void {
    if (length > this.allowance) {
      const message = `the metadata is over the limit of ${this.limits.block} bytes (limits.block)`;
      throw new MetamineError('LIMIT', message);
    }
    this.#spent += length;
  }

  addText(keyword: string, text: string): void {
    const trimmed = text.trim();
    if (trimmed && !this.text.has(keyword)) this.text.set(keyword, trimmed);
  }

  /** Runs one step. If its input is at fault, that is noted and the other steps go on. */
  attempt(part: string, step: () => void): void {
    try {
      step();
    } catch (error) {
      const isOverrun = /^ERR_(OUT_OF_RANGE|BUFFER_OUT_OF_BOUNDS)$/.test(codeOf(error) ?? '');
      if (error instanceof MetamineError) this.errors.add(`${part}: ${error.message}`);
      else if (isOverrun) this.errors.add(`${part}: damaged: a structure is cut short`);
      else throw error;
    }
  }
}
