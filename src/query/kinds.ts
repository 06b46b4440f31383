/** The everyday words that `type:` takes. */
import { fits } from './evaluate/patterns.js';

/** Each list is separated by blanks. MIME types are patterns. */
export interface Kind {
  /** The first is the one that help shows. Each may also be typed with a final `s`. */
  words: string;
  mimes: string;
  extensions?: string;
  /** MIME types that fit and are not meant. */
  except?: string;
}

const SPREADSHEETS = '*spreadsheet* *ms-excel* *apple.numbers* *iwork-numbers*';
const PRESENTATIONS = '*presentation* *ms-powerpoint* *keynote*';
const WORD = '*msword* *ms-word* *wordprocessingml*';
const BOOKS = '*epub* *mobipocket* *amazon.ebook* *mobi8* *fictionbook*';
const DOCUMENTS = `*pdf* *document* *markdown* */rtf *apple.pages* *iwork* ${WORD} ${SPREADSHEETS} ${PRESENTATIONS} ${BOOKS}`;

export const KINDS: readonly Kind[] = [
  { words: 'image picture pic img', mimes: 'image/*' },
  { words: 'photo photograph foto', mimes: 'image/*', except: '*svg* *icon*' },
  {
    words: 'raw',
    mimes: 'image/*-raw image/*-dng image/x-canon-* image/x-nikon-* image/x-sony-* image/x-fuji*',
    extensions: `3fr arw cr2 cr3 crw dcr dng erf fff iiq k25 kdc mef mos mrw nef nrw orf pef raf raw
      rw2 rwl sr2 srf srw x3f`,
  },
  { words: 'video movie film clip', mimes: 'video/*' },
  { words: 'music audio song sound', mimes: 'audio/*' },
  { words: 'document', mimes: DOCUMENTS },
  { words: 'spreadsheet', mimes: `${SPREADSHEETS} text/csv text/tab-separated-values` },
  { words: 'presentation slide', mimes: PRESENTATIONS },
  { words: 'book ebook e-book', mimes: `${BOOKS} *djvu* *comicbook*` },
  { words: 'mail email e-mail', mimes: 'message/* *mbox* *ms-outlook*' },
  { words: 'webpage web', mimes: '*html*' },
  {
    words: 'archive',
    mimes: '*/zip */gzip */zstd */x-tar */x-xz */x-bzip2 */x-7z-compressed */vnd.rar',
  },
  { words: 'font', mimes: 'font/*' },
];

/** Names of programs, and the extensions that are no word of their MIME type. */
const FORMATS: readonly Kind[] = [
  { words: 'word', mimes: WORD },
  { words: 'excel', mimes: '*ms-excel* *spreadsheetml*' },
  { words: 'powerpoint', mimes: '*ms-powerpoint* *presentationml*' },
  { words: 'office', mimes: `*officedocument* *opendocument* ${WORD} *ms-excel* *ms-powerpoint*` },
  { words: 'docs', mimes: DOCUMENTS },
  { words: 'doc', mimes: WORD },
  { words: 'jpg jpeg jpe', mimes: 'image/jpeg' },
  { words: 'tif tiff', mimes: 'image/tiff' },
  { words: 'mp3', mimes: 'audio/mpeg' },
  { words: 'htm html', mimes: 'text/html' },
  { words: 'md', mimes: 'text/markdown' },
  // The content tells these, so a file that only has the extension is not one.
  ...'pdf png gif webp svg epub flac zip xml'.split(' ').map((words) => ({
    words,
    mimes: `*/${words}`,
  })),
];

export const itemsOf = (list = ''): string[] => list.match(/\S+/g) ?? [];

/** One word for each kind. */
export const kindNames = (): string[] => KINDS.flatMap(({ words }) => words.split(' ', 1));

export function kindNamed(word: string): Kind | undefined {
  const named = (name: string): Kind | undefined =>
    [...KINDS, ...FORMATS].find(({ words }) => itemsOf(words).includes(name));
  return named(word) ?? named(word.replace(/s$/, ''));
}

export const isDocument = (mime: string): boolean =>
  itemsOf(DOCUMENTS).some((pattern) => fits(pattern, mime));
