/** How a miner hands over the text of a document, and what that may cost. */

/** Takes the text of one file. Once a limit is reached its methods throw, which the miner lets pass. */
export interface TextSink {
  /** Adds text exactly as given, so a word may come in pieces. End a paragraph or cell with `\n`. */
  write(text: string): void;
  /** What follows is on this page or slide, counted from 1. */
  page(number: number): void;
  /** Adds the name and the text of a file inside this one, such as an attachment. */
  member(name: string, content?: Uint8Array | AsyncIterable<Uint8Array>): Promise<void>;
  /** Names what `write` adds, such as one message of a mailbox. If it throws, only that part is lost. */
  part(name: string, write: () => void | Promise<void>): Promise<void>;
  /** Waits until the text so far is stored. Call it now and then in a long file, to bound memory. */
  drain(): Promise<void>;
  /** Tells of text that is missing, where the rest is usable. Throw if there is none. */
  problem(message: string): void;
  /** @internal Counts bytes that were unpacked and are no member's. */
  countUnpacked(bytes: number): void;
  /** @internal Tells that the current page is a scan. It is drawn only when its turn for OCR comes. */
  scan(draw: (scale: { dpi: number; size: number }) => Promise<Bitmap>): Promise<void>;
}

/** Four bytes a pixel: red, green, blue, and one that is not used. */
export interface Bitmap {
  image: Uint8Array;
  pixels: { width: number; height: number };
  dpi?: number;
}

/** What the text of one file may cost, with all its members. */
export interface TextLimits {
  /** Characters of text. */
  length: number;
  pages: number;
  members: number;
  /** Levels of archives and attachments inside each other. */
  depth: number;
  /** Bytes that are unpacked. */
  unpacked: number;
  /** Seconds. */
  timeout: number;
}

export const DEFAULT_TEXT_LIMITS: Readonly<TextLimits> = {
  length: 4 * 2 ** 30,
  pages: 50_000,
  members: 200_000,
  depth: 5,
  unpacked: 8 * 2 ** 30,
  timeout: 900,
};

/** A stretch of a file's text. A new one starts with each page and member, and long ones are cut between words. */
export interface TextSection {
  text: string;
  page?: number;
  /** The member or attachment that it is from. Names of nested ones are joined by `/`. */
  part?: string;
  /** @internal The other reading of each word that was hyphenated at a line's end. It is searched, not shown. */
  otherReadings?: string;
}
