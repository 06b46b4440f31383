import type { TextSection } from '../../model/document-text.js';
import { cleanText } from './clean.js';
import type { KeyFilter } from './secrets.js';

const [SHORTEST, LONGEST] = [32_768, 65_536];

/** The places to cut, the best first: a paragraph's end, a sentence's, a line's, a space, any sign. */
const CUTS = [
  /[^-\xad\s][ \t]*\r?\n[ \t\r]*\n/g,
  /[.!?]\s|[。！？]/g,
  /[^-\u2010\xad\ufffe\s][ \t]*\r?\n/g,
  /[^-\u2010\xad\ufffe\s][ \t]/g,
  /[^-\p{L}\p{N}\p{M}\p{Cs}\s\xad\ufffe]/gu,
];

function cutIn(text: string): number {
  const window = text.slice(SHORTEST, LONGEST);
  for (const pattern of CUTS) {
    pattern.lastIndex = 0;
    if (pattern.test(window)) return SHORTEST + pattern.lastIndex;
  }
  const isInPair = (text.charCodeAt(LONGEST) & 0xfc00) === 0xdc00;
  return LONGEST - Number(isInPair);
}

export type Place = Pick<TextSection, 'page' | 'part'>;

/** Gathers what is written into clean sections. */
export class Sections {
  readonly #emit: (section: TextSection) => void;
  readonly #keys: KeyFilter | undefined;
  #place: Place = {};
  #text = '';

  constructor(emit: (section: TextSection) => void, keys: KeyFilter | undefined) {
    this.#emit = emit;
    this.#keys = keys;
  }

  get place(): Place {
    return this.#place;
  }

  write(text: string): void {
    this.#text += text;
    while (this.#text.length > LONGEST) this.#take(cutIn(this.#text));
  }

  /** Ends the section. What follows is at `place`. */
  moveTo(place: Place): void {
    this.#take(this.#text.length);
    if (place.part !== this.#place.part) this.#keys?.reset();
    this.#place = place;
  }

  #take(length: number): void {
    const written = this.#text.slice(0, length);
    this.#text = this.#text.slice(length);
    const section = cleanText(this.#keys?.filter(written, this.#text !== '') ?? written);
    if (/\S/.test(section.text)) this.#emit({ ...section, ...this.#place });
  }
}
